//! Textures: mipmaps, with bilinear, trilinear and anisotropic filtering.
//!
//! A dot may cover many texels, and one of them picked at random would sparkle as the camera moves. So the
//! image is kept at every half size as well, and sampled at the mip level where a texel is about as large as
//! the dot. Texels are averaged as linear light: black and white make 188, not 128.

use std::path::PathBuf;
use std::sync::OnceLock;

use cgmath::{InnerSpace, Vector2, Vector4, VectorSpace, Zero};
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use crate::color::{Rgb, to_linear, to_srgb};

/// A dot on a slanting surface covers a long strip of the texture, which is sampled up to this many times.
const MOST_TAPS: u8 = 4;
/// Bilinear filtering blurs by itself, so a dot is taken to be only this share of its width.
const SHARPNESS: f32 = 0.75;

/// Red, green and blue as linear light, and alpha.
pub(crate) type Texel = Vector4<f32>;

/// An image, which is decoded when it is first read.
#[derive(Debug)]
pub(crate) struct Texture {
    pub name: String,
    encoded: EncodedImage,
    pub size: [u32; 2],
    decoded: OnceLock<Result<Decoded, String>>,
}

#[derive(Debug)]
struct Decoded {
    /// From the whole image down to one texel.
    levels: Vec<MipLevel>,
    opaque: bool,
}

#[derive(Debug)]
struct MipLevel {
    size: [usize; 2],
    texels: Vec<[u8; 4]>,
}

/// What lies beyond the edge of an image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

/// How an image is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sampler {
    pub wrap: [Wrap; 2],
    /// Whether to magnify with the nearest texel, and not bilinearly.
    pub nearest: bool,
}

/// Which mip levels are read for one dot, and how often.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Filter {
    /// It is 0 where the image is magnified. Each tap is a `step` in UV from the last.
    taps: u8,
    step: [f32; 2],
    /// A level, and the share that the next has.
    finer: u8,
    share: f32,
}

impl Texture {
    /// Reads only the image's header.
    pub fn new(name: &str, encoded: EncodedImage) -> Result<Self, String> {
        let size = encoded.size()?;
        Ok(Self { name: name.to_owned(), encoded, size, decoded: OnceLock::new() })
    }

    /// A square with the colour that `paint` gives for each column and row.
    pub fn from_fn(side: usize, paint: impl Fn(usize, usize) -> Rgb) -> Self {
        let colors = (0..side * side).map(|texel| paint(texel % side, texel / side));
        let whole =
            MipLevel { size: [side; 2], texels: colors.map(|Rgb([r, g, b])| [r, g, b, u8::MAX]).collect() };
        let (name, encoded) = (String::new(), EncodedImage::Bytes(Vec::new()));
        Self { name, encoded, size: [side as u32; 2], decoded: Ok(Decoded::new(whole)).into() }
    }

    #[inline(always)]
    fn decoded(&self) -> Option<&Decoded> {
        self.decoded.get_or_init(|| self.decode()).as_ref().ok()
    }

    fn decode(&self) -> Result<Decoded, String> {
        let whole =
            MipLevel { size: self.size.map(|side| side as usize), texels: self.encoded.texels(self.size)? };
        Ok(Decoded::new(whole))
    }

    /// Decodes it now, if that has not been done.
    pub fn is_opaque(&self) -> bool {
        self.decoded().is_none_or(|decoded| decoded.opaque)
    }

    /// Why it could not be decoded, if that has been tried.
    pub fn fault(&self) -> Option<&str> {
        self.decoded.get()?.as_ref().err().map(String::as_str)
    }

    /// How to sample it for a dot. `steps` are the changes of the UV from one dot to the next, across and
    /// down.
    #[inline(always)]
    pub fn filter(&self, steps: [Vector2<f32>; 2]) -> Filter {
        let texels = |step: Vector2<f32>| {
            SHARPNESS * Vector2::new(step.x * self.size[0] as f32, step.y * self.size[1] as f32).magnitude()
        };
        let (across, down) = (texels(steps[0]), texels(steps[1]));
        let (long, short, along) =
            if across > down { (across, down, steps[0]) } else { (down, across, steps[1]) };
        let levels = match self.decoded() {
            Some(decoded) if long > 1.0 => &decoded.levels,
            _ => return Filter::default(),
        };
        let taps = ((long / short.max(1.0) + 0.5) as u8).clamp(1, MOST_TAPS);
        let level = (long / f32::from(taps)).log2().clamp(0.0, (levels.len() - 1) as f32);
        // Two levels are mixed only about halfway between them, which spares most dots the second.
        let share = (2.0 * level.fract() - 0.5).clamp(0.0, 1.0);
        let (finer, share) = if share == 1.0 { (level as u8 + 1, 0.0) } else { (level as u8, share) };
        Filter { taps, finer, share, step: (along / f32::from(taps)).into() }
    }

    /// The mean of the texels that a dot covers. A texture that cannot be decoded samples as white.
    #[inline(always)]
    pub fn sample(
        &self,
        sampler: Sampler,
        uv: Vector2<f32>,
        Filter { taps, finer, share, step }: Filter,
    ) -> Texel {
        let Some(Decoded { levels, .. }) = self.decoded() else { return Vector4::from([1.0; 4]) };
        let sampler = Sampler { nearest: sampler.nearest && taps == 0, ..sampler };
        let (levels, count) = (&levels[usize::from(finer)..], f32::from(taps.max(1)));
        let mut sum = Texel::zero();
        for (level, weight) in levels.iter().zip([1.0 - share, share]).filter(|(_, weight)| *weight > 0.0) {
            for tap in 0..taps.max(1) {
                sum += level.read(sampler, uv + Vector2::from(step) * (f32::from(tap) + 0.5 - 0.5 * count))
                    * weight;
            }
        }
        sum * (1.0 / count)
    }

    /// [`sample`](Self::sample) for eight dots that share a filter, as the bytes of colours with no alpha. It
    /// blends the squares of the texels' bytes, which are close to linear light and need no table.
    #[inline(always)]
    pub fn sample_lanes<S: Simd>(
        &self,
        wrap: [Wrap; 2],
        [u, v]: [f32x8<S>; 2],
        Filter { taps, finer, share, step }: Filter,
    ) -> u32x8<S> {
        let Some(Decoded { levels, .. }) = self.decoded() else { return u32x8::splat(u.simd, 0xFF_FFFF) };
        let (levels, count) = (&levels[usize::from(finer)..], f32::from(taps.max(1)));
        let mut sums = [f32x8::splat(u.simd, 0.0); 3];
        for (level, weight) in levels.iter().zip([1.0 - share, share]).filter(|(_, weight)| *weight > 0.0) {
            for tap in 0..taps.max(1) {
                let along = f32::from(tap) + 0.5 - 0.5 * count;
                level.add_lanes(wrap, [u + step[0] * along, v + step[1] * along], weight / count, &mut sums);
            }
        }
        let mut bits = u32x8::splat(u.simd, 0);
        for (shift, sum) in [0, 8, 16].into_iter().zip(sums) {
            bits |= ((sum.sqrt() + 0.5).to_int::<i32x8<S>>().bitcast::<u32x8<S>>() & 255) << shift;
        }
        bits
    }
}

impl Decoded {
    fn new(whole: MipLevel) -> Self {
        let opaque = whole.texels.iter().all(|texel| texel[3] == u8::MAX);
        Self { levels: std::iter::successors(Some(whole), MipLevel::halved).collect(), opaque }
    }
}

impl MipLevel {
    fn halved(&self) -> Option<Self> {
        let [width, height] = self.size;
        let size = self.size.map(|side| side.div_ceil(2));
        let mean = |x: usize, y: usize| {
            let texel = |corner: usize| {
                linear(
                    self.texels
                        [(2 * y + corner / 2).min(height - 1) * width + (2 * x + corner % 2).min(width - 1)],
                )
            };
            let mean = (0..4).map(texel).fold(Texel::zero(), |sum, texel| sum + texel) / 4.0;
            [to_srgb(mean.x), to_srgb(mean.y), to_srgb(mean.z), (255.0 * mean.w + 0.5) as u8]
        };
        let texels = || (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| mean(x, y))).collect();
        (size != self.size).then(|| Self { size, texels: texels() })
    }

    /// The two texels on either side of a UV along one axis, and the weight of the second.
    #[inline(always)]
    fn between(&self, sampler: Sampler, uv: Vector2<f32>, axis: usize) -> (usize, usize, f32) {
        let (size, wrap) = (self.size[axis] as i32, sampler.wrap[axis]);
        let at = uv[axis] * size as f32 - 0.5;
        let first = (at.floor() as i32).min(i32::MAX - 1);
        let share = at - at.floor();
        let share = if sampler.nearest { f32::from(share >= 0.5) } else { share };
        (wrap.apply(first, size), wrap.apply(first + 1, size), share)
    }

    /// Bilinear filtering: blends the four texels round a UV.
    #[inline(always)]
    fn read(&self, sampler: Sampler, uv: Vector2<f32>) -> Texel {
        let (left, right, across) = self.between(sampler, uv, 0);
        let (top, bottom, down) = self.between(sampler, uv, 1);
        let upper = &self.texels[top * self.size[0]..];
        let lower = &self.texels[bottom * self.size[0]..];
        let [a, b, c, d] = [upper[left], upper[right], lower[left], lower[right]];
        if a == b && a == c && a == d {
            return linear(a);
        }
        linear(a).lerp(linear(b), across).lerp(linear(c).lerp(linear(d), across), down)
    }

    /// [`between`](Self::between) for eight coordinates.
    #[inline(always)]
    fn between_lanes<S: Simd>(&self, wrap: Wrap, at: f32x8<S>, axis: usize) -> ([[i32; 8]; 2], f32x8<S>) {
        let size = self.size[axis] as i32;
        let at = at * size as f32 - 0.5;
        let (first, mut sides) = (at.floor().to_int::<i32x8<S>>(), [[0; 8]; 2]);
        first.store_slice(&mut sides[0]);
        (first + 1).store_slice(&mut sides[1]);
        if first.bitcast::<u32x8<S>>().simd_ge(size as u32 - 1).to_bitmask() != 0 {
            sides.as_flattened_mut().iter_mut().for_each(|index| *index = wrap.apply(*index, size) as i32);
        }
        (sides, at - at.floor())
    }

    /// [`read`](Self::read) for eight UVs. It adds a `weight` of each channel's square to its sum.
    #[inline(always)]
    fn add_lanes<S: Simd>(
        &self,
        wrap: [Wrap; 2],
        [u, v]: [f32x8<S>; 2],
        weight: f32,
        sums: &mut [f32x8<S>; 3],
    ) {
        let (columns, across) = self.between_lanes(wrap[0], u, 0);
        let (rows, down) = self.between_lanes(wrap[1], v, 1);
        for (rows, down) in rows.iter().zip([-down + 1.0, down]) {
            for (columns, across) in columns.iter().zip([-across + 1.0, across]) {
                let mut texels = [0; 8];
                for lane in 0..8 {
                    let index = rows[lane] as usize * self.size[0] + columns[lane] as usize;
                    texels[lane] = i32::from_le_bytes(self.texels[index]);
                }
                let (texels, weight) = (i32x8::from_slice(u.simd, &texels), across * down * weight);
                for (shift, sum) in [0, 8, 16].into_iter().zip(&mut *sums) {
                    let byte = (texels >> shift & 255).to_float::<f32x8<S>>();
                    *sum += byte * byte * weight;
                }
            }
        }
    }
}

#[inline(always)]
fn linear([red, green, blue, alpha]: [u8; 4]) -> Texel {
    Vector4::new(to_linear(red), to_linear(green), to_linear(blue), f32::from(alpha) * (1.0 / 255.0))
}

impl Wrap {
    #[inline(always)]
    fn apply(self, index: i32, size: i32) -> usize {
        (match self {
            _ if (0..size).contains(&index) => index,
            Self::Repeat => index.rem_euclid(size),
            Self::Mirror => index.rem_euclid(2 * size).min(2 * size - 1 - index.rem_euclid(2 * size)),
            Self::Clamp => index.clamp(0, size - 1),
        }) as usize
    }
}

/// An image as its file has it.
#[derive(Debug)]
pub(crate) enum EncodedImage {
    File(PathBuf),
    Bytes(Vec<u8>),
}

#[cfg(feature = "textures")]
impl EncodedImage {
    fn decoder(&self) -> Result<impl image::ImageDecoder, image::ImageError> {
        use std::io::{BufRead, BufReader, Cursor, Seek};

        trait Stream: BufRead + Seek {}
        impl<T: BufRead + Seek> Stream for T {}

        let stream: Box<dyn Stream> = match self {
            Self::File(path) => Box::new(BufReader::new(std::fs::File::open(path)?)),
            Self::Bytes(bytes) => Box::new(Cursor::new(bytes)),
        };
        // TGA alone has no signature.
        image::ImageReader::with_format(stream, image::ImageFormat::Tga).with_guessed_format()?.into_decoder()
    }

    /// The width and height, from its header alone.
    pub fn size(&self) -> Result<[u32; 2], String> {
        let size =
            self.decoder().ok().map(|decoder| <[u32; 2]>::from(image::ImageDecoder::dimensions(&decoder)));
        Ok(size.filter(|size| !size.contains(&0)).ok_or("not a valid PNG, JPEG, WebP, BMP or TGA image")?)
    }

    /// Red, green, blue and alpha, row by row, if it still has the `size` that it had.
    pub fn texels(&self, size: [u32; 2]) -> Result<Vec<[u8; 4]>, String> {
        let decoder = self.decoder().map_err(|error| error.to_string())?;
        if image::ImageDecoder::dimensions(&decoder) != size.into() {
            return Err("it has changed since it was opened".into());
        }
        let kind = image::ImageDecoder::color_type(&decoder);
        let mut samples = vec![0; image::ImageDecoder::total_bytes(&decoder) as usize];
        image::ImageDecoder::read_image(decoder, &mut samples).map_err(|error| error.to_string())?;
        if kind.bytes_per_pixel() > kind.channel_count() {
            let narrow = |&pair: &[u8; 2]| ((u32::from(u16::from_ne_bytes(pair)) + 128) / 257) as u8;
            samples = samples.as_chunks().0.iter().map(narrow).collect();
        }
        // The `image` crate could convert them, but it is built unoptimized, to save time.
        Ok(match kind.channel_count() {
            1 => samples.iter().map(|&grey| [grey, grey, grey, u8::MAX]).collect(),
            2 => samples.as_chunks().0.iter().map(|&[grey, alpha]| [grey, grey, grey, alpha]).collect(),
            3 => {
                samples.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]).collect()
            }
            _ => samples.as_chunks().0.to_vec(),
        })
    }
}

#[cfg(not(feature = "textures"))]
impl EncodedImage {
    const ABSENT: &str = "clipspace was built without its `textures` feature";

    pub fn size(&self) -> Result<[u32; 2], String> {
        Err(Self::ABSENT.into())
    }

    pub fn texels(&self, _: [u32; 2]) -> Result<Vec<[u8; 4]>, String> {
        Err(Self::ABSENT.into())
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    #[cfg(feature = "textures")]
    fn every_kind_of_png_gives_the_texels_that_the_image_crate_converts_it_to() {
        let pixel = |x: u32, y: u32| {
            image::Rgba([9000 * x, 21_000 * y, 40_000, 65_535 - 7000 * x].map(|it| it as u16))
        };
        let whole = image::DynamicImage::from(image::ImageBuffer::from_fn(5, 3, pixel));
        let kinds: [image::DynamicImage; 6] = [
            whole.to_luma8().into(),
            whole.to_luma_alpha8().into(),
            whole.to_rgb8().into(),
            whole.to_luma16().into(),
            whole.to_rgb16().into(),
            whole,
        ];
        for kind in kinds {
            let mut file = std::io::Cursor::new(Vec::new());
            kind.write_to(&mut file, image::ImageFormat::Png).unwrap();
            let texels = EncodedImage::Bytes(file.into_inner()).texels([5, 3]).unwrap();
            assert_eq!(texels.as_flattened(), kind.to_rgba8().as_raw(), "{:?}", kind.color());
        }
    }

    #[test]
    fn eight_dots_at_once_get_the_colours_that_each_gets_alone() {
        let texture =
            Texture::from_fn(37, |x, y| Rgb([7 * x, 40 + (x * y) % 200, 255 - 5 * y].map(|it| it as u8)));
        let mut rng = fastrand::Rng::with_seed(8);
        for wrap in [Wrap::Repeat, Wrap::Mirror, Wrap::Clamp].repeat(100).array_windows() {
            let [u, v, steps]: [[f32; 8]; 3] =
                std::array::from_fn(|_| std::array::from_fn(|_| 4.0 * rng.f32() - 1.5));
            let filter =
                texture.filter([0, 2].map(|it| Vector2::new(steps[it], steps[it + 1]) * (steps[4] / 9.0)));
            let mut all = [0; 8];
            dispatch!(Level::new(), simd => {
                let uvs = [f32x8::from_slice(simd, &u), f32x8::from_slice(simd, &v)];
                texture.sample_lanes(*wrap, uvs, filter).store_slice(&mut all);
            });
            for (lane, bits) in all.into_iter().enumerate() {
                let alone = texture.sample(
                    Sampler { wrap: *wrap, nearest: false },
                    [u[lane], v[lane]].into(),
                    filter,
                );
                let alone = Rgb::from_linear(alone.truncate().into()).0;
                // Squares and linear light differ by this much where black meets white.
                assert!(
                    alone.iter().zip(bits.to_le_bytes()).all(|(a, b)| a.abs_diff(b) <= 12),
                    "{alone:?} {bits:x}"
                );
            }
        }
    }
}
