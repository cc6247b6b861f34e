//! Lighting the opaque surfaces in a visibility buffer, a row at a time.

use fearless_simd::dispatch;

use super::compositor::Compositor;
use super::fragments::Fragments;
use super::item_shader::ItemShader;
use super::row_shader::RowShader;
use crate::raster::visibility_buffer::VisibilityBuffer;
use crate::raster::{Dot, FrameContext};

pub(super) struct SurfaceShader<'a> {
    pub frame: &'a FrameContext<'a>,
    pub surfaces: &'a VisibilityBuffer,
    pub compositor: &'a Compositor<'a>,
    pub shader: RowShader<'a>,
    pub fragments: Fragments,
}

impl<'a> SurfaceShader<'a> {
    pub fn new(
        frame: &'a FrameContext<'a>,
        surfaces: &'a VisibilityBuffer,
        compositor: &'a Compositor<'a>,
        shaders: &'a [ItemShader<'a>],
    ) -> Self {
        Self {
            frame,
            surfaces,
            compositor,
            shader: RowShader::new(frame, shaders),
            fragments: Fragments::default(),
        }
    }

    /// Lights the columns that a row occupies.
    pub fn row(&mut self, y: usize, dots: &mut [Dot]) {
        let columns = self.surfaces.occupied(y);
        if columns.is_empty() {
            return;
        }
        dispatch!(self.frame.simd, simd => {
            self.fragments.take_row(y, self.surfaces.row(y), columns.clone());
            self.compositor.occlude(simd, y, &mut self.fragments, true);
        });
        let lit = self.shader.light(&mut self.fragments);
        dots[columns].iter_mut().zip(lit).for_each(|(dot, &bits)| *dot = Dot::from_bits(bits));
    }

    pub fn columns(&mut self, y: usize, columns: &[u32], dots: &mut [Dot]) {
        dispatch!(self.frame.simd, simd => {
            self.fragments.take_columns(y, self.surfaces.row(y), columns);
            self.compositor.occlude(simd, y, &mut self.fragments, false);
        });
        let lit = self.shader.light(&mut self.fragments);
        columns.iter().zip(lit).for_each(|(&x, &bits)| dots[x as usize] = Dot::from_bits(bits));
    }
}
