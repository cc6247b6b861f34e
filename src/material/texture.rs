//! Textures: mipmaps, with bilinear, trilinear and anisotropic filtering.
//!
//! A dot may cover many texels, and one of them picked at random would sparkle as the camera moves. So the
//! image is kept at every half size as well, and sampled at the mip level where a texel is about as large as
//! the dot. Texels are averaged as linear light: black and white make 188, not 128.

use std::path::PathBuf;
use std::sync::OnceLock;

use cgmath::{InnerSpace, Vector2, Vector4, VectorSpace, Zero};

use crate::color::{Rgb, to_linear, to_srgb};

/// A dot on a slanting surface covers a long strip of the texture, which is sampled up to so many times.
const MOST_TAPS: f32 = 4.0;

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

    /// The mean of the texels that a dot covers. `steps` are the changes of `uv` from one dot to the next,
    /// across and down. A texture that cannot be decoded samples as white.
    #[inline(always)]
    pub fn sample(&self, sampler: Sampler, uv: Vector2<f32>, steps: [Vector2<f32>; 2]) -> Texel {
        let Some(Decoded { levels, .. }) = self.decoded() else { return Vector4::from([1.0; 4]) };
        let texels = |step: Vector2<f32>| {
            Vector2::new(step.x * self.size[0] as f32, step.y * self.size[1] as f32).magnitude()
        };
        let (across, down) = (texels(steps[0]), texels(steps[1]));
        let (long, short, along) =
            if across > down { (across, down, steps[0]) } else { (down, across, steps[1]) };
        if long <= 1.0 || long.is_nan() {
            return levels[0].read(sampler, uv);
        }
        let taps = f32::from((long / short.max(1.0) + 0.5) as u8).clamp(1.0, MOST_TAPS);
        let level = (long / taps).log2().clamp(0.0, (levels.len() - 1) as f32);
        let finer = level as u8;
        let sampler = Sampler { nearest: false, ..sampler };
        let (finer, share) = (usize::from(finer), level - f32::from(finer));
        let (mut sum, each) = (Texel::zero(), 1.0 / taps);
        for tap in 0..taps as u8 {
            let uv = uv + along * ((f32::from(tap) + 0.5) * each - 0.5);
            let texel = levels[finer].read(sampler, uv);
            sum += if share > 0.0 { texel.lerp(levels[finer + 1].read(sampler, uv), share) } else { texel };
        }
        sum * each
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
        let image = image::DynamicImage::from_decoder(decoder).map_err(|error| error.to_string())?;
        Ok(image.into_rgba8().as_chunks().0.to_vec())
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
