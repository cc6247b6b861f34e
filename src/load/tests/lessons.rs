//! Mistakes in a lesson.

use crate::scene::Scene;

/// Its first step starts on line 5.
fn error(steps: &str) -> String {
    let text =
        format!("eye = [0, 0, 5]\n[[object]]\nshape = \"cube\"\nlabels = [\"A\"]\n[[step]]\n{steps}\n");
    Scene::from_bytes("mine.toml", text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn a_mistake_in_a_step_gets_its_line() {
    let cases = [
        ("titel = \"x\"", 6, "did you mean `title`"),
        ("style = \"solid\"\nfov = 200", 7, "fov"),
        ("caption = \"\"\"\n{near}\nfine {near}\n{neer}\"\"\"", 9, "did you mean `near`"),
        ("caption = '''\nok\n{1 +}'''", 8, "expected a number"),
        ("caption = \"\"\"\none\na { b\"\"\"", 8, "no partner"),
        ("[[step]]\nask = \"?\"", 7, "needs an `answer`"),
        ("answer = \"1\"", 6, "needs a question"),
        ("ask = \"?\"\nanswer = \"A\"", 7, "expected a number, found a vector of 4"),
        ("ask = \"?\"\nanswer = \"1\"\ntry = \"x\"", 8, "one thing to do"),
        ("let.a = \"b\"\nlet.b = \"1\"", 6, "nothing is called `b`"),
        ("let.\"2x\" = \"1\"", 6, "cannot be a name"),
        ("draw = [\n{ point = \"A\" },\n{ line = [\"A\", \"Z\"] },\n]", 8, "nothing is called `Z`"),
        ("draw = [{ box = \"A\" }]", 6, "expected a 4x4 matrix"),
        ("draw = [{ point = \"A\", colour = \"rde\" }]", 6, "unknown color"),
        ("draw = [{ label = \"A\" }]", 6, "exactly one of"),
        ("variable = { name = \"k\", range = [2, 1] }", 6, "must rise"),
        ("variable = { name = \"k\", range = [1, 2], start = 3 }", 6, "k goes from 1 to 2"),
        ("title = \"x\"\nfov = \"{far}\"", 7, "but not `far`"),
        ("title = \"x\"\nnear = \"{-distance}\"", 7, "near"),
        ("title = \"x\"\nvalue = 2", 7, "no variable"),
        ("[[step]]\nhide = \"lid\"", 7, "lid"),
        ("step = 2", 6, "cannot hold another"),
    ];
    for (steps, line, cause) in cases {
        let error = error(steps);
        assert!(
            error.starts_with(&format!("mine.toml: line {line}: ")) && error.contains(cause),
            "{steps}: {error}"
        );
    }
}

#[test]
fn a_lesson_has_limits() {
    assert!(error(&"[[step]]\n".repeat(300)).contains("up to 200 steps"));
    assert!(error(&format!("caption = \"{}\"", "a".repeat(5000))).contains("up to 4000 bytes"));
    let doubling: String =
        (0..9).map(|index| format!("let.m{} = \"[m{index}, m{index}]\"\n", index + 1)).collect();
    assert!(error(&format!("let.m0 = \"1\"\n{doubling}")).contains("up to 64 rows and columns"));
}

#[test]
fn a_caption_at_the_top_of_a_file_keeps_its_braces() {
    let scene =
        Scene::from_bytes("old.toml", b"caption = \"Press { or }.\"\n[[object]]\nshape = \"cube\"").unwrap();
    assert_eq!(scene.caption, "Press { or }.");
}
