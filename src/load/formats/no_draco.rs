//! What stands for Draco in a build without its decoder.

use crate::load::{Array, Budget, Fault, Parsed};

const ABSENT: &str = "Draco is not read, because clipspace was built without its `draco` feature";

pub(super) enum Decoded {}

impl Decoded {
    pub fn new(_: &[u8], _: &Budget) -> Result<Self, String> {
        Err(ABSENT.into())
    }

    pub fn triangles(&self) -> std::iter::Empty<[u32; 3]> {
        match *self {}
    }

    pub fn attribute(&self, _: u32) -> Option<Array<'static>> {
        match *self {}
    }
}

pub(super) fn parse(_: &[u8], _: &Budget) -> Result<Parsed, Fault> {
    Err(Fault::new(ABSENT))
}
