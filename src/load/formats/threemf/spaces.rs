//! The namespaces of 3MF and its extensions.

use crate::load::xml::Namespaces;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Space {
    Core,
    Material,
    Production,
    Beams,
    Boolean,
    /// Only the mesh that is displaced is read.
    Displacement,
    Prusa,
    Foreign,
}

/// What each one's URI holds, and the prefix by which a file that forgets to declare it is understood.
const SPACES: [(&str, &str, Space); 8] = [
    ("/3dmanufacturing/core/", "", Space::Core),
    ("/3dmanufacturing/2013/01", "", Space::Core),
    ("/3dmanufacturing/material/", "m", Space::Material),
    ("/3dmanufacturing/production/", "p", Space::Production),
    ("/3dmanufacturing/beamlattice/", "b", Space::Beams),
    ("/3dmanufacturing/booleanoperations/", "bo", Space::Boolean),
    ("/3dmanufacturing/displacement/", "d", Space::Displacement),
    ("schemas.slic3r.org/", "slic3rpe", Space::Prusa),
];

impl Space {
    pub fn of(prefix: &str, namespaces: &Namespaces) -> Self {
        let uri = namespaces.of(prefix).filter(|uri| !uri.is_empty());
        let fits =
            |&&(mark, usual, _): &&(&str, &str, Self)| uri.map_or(prefix == usual, |uri| uri.contains(mark));
        SPACES.iter().find(fits).map_or(Self::Foreign, |&(.., space)| space)
    }

    /// Whether a file that requires it can be shown as it is meant. Booleans say for themselves
    /// when they cannot.
    pub fn is_followed(self) -> bool {
        !matches!(self, Self::Displacement | Self::Foreign)
    }
}
