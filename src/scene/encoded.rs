//! An image as its file has it.

use std::path::PathBuf;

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
        Ok(size.filter(|size| !size.contains(&0)).ok_or("not a sound PNG, JPEG, WebP, BMP or TGA image")?)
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
