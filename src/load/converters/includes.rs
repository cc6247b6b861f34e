//! The other files that an OpenSCAD program is made of, which are watched with it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// No more files than this are followed.
const MOST: usize = 2000;

/// The files that a program names with `include <…>` or `use <…>`, and those that they name, whether they
/// exist or not. OpenSCAD lists them itself, but not after an error, which is when the next save matters
/// most.
pub(super) fn named_in(source: &[u8], path: &Path) -> BTreeSet<PathBuf> {
    let (mut found, mut waiting) = (BTreeSet::new(), names(source, path));
    while found.len() < MOST
        && let Some(path) = waiting.pop()
    {
        let real = path.canonicalize().unwrap_or(path.clone());
        if found.insert(real)
            && path.is_file()
            && let Ok(text) = fs::read(&path)
        {
            waiting.extend(names(&text, &path));
        }
    }
    found
}

fn names(source: &[u8], path: &Path) -> Vec<PathBuf> {
    let (text, folder) = (String::from_utf8_lossy(source), path.parent().unwrap_or(Path::new("")));
    let mut names = Vec::new();
    for [before, after] in Vec::from_iter(text.split('<')).array_windows() {
        if ["include", "use"].iter().any(|keyword| before.trim_end().ends_with(keyword))
            && let Some((name, _)) = after.split_once('>').filter(|(name, _)| !name.contains('\n'))
        {
            names.push(folder.join(name));
        }
    }
    names
}

/// The files that a rule for `make` depends on, one to a line.
pub(super) fn in_rule(rule: &str) -> impl Iterator<Item = PathBuf> {
    let names = rule.lines().skip(1).map(|line| line.trim_end_matches('\\').trim().replace("\\ ", " "));
    names.map(PathBuf::from).filter(|path| path.is_absolute())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn includes_are_followed_from_their_own_folders_and_round_no_cycle() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        fs::create_dir(root.join("lib")).unwrap();
        fs::write(root.join("lib/a.scad"), "use<../lib/a.scad>\ninclude\n <b c.scad>;").unwrap();
        let found = named_in(b"if (x < 3) cube();\ninclude <lib/a.scad> // y > 2", &root.join("main.scad"));
        assert_eq!(Vec::from_iter(found), [root.join("lib/a.scad"), root.join("lib/b c.scad")]);
    }
}
