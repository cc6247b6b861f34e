//! The mathematics with no terminal: where do three points land in a Vulkan window?
//!
//! Run it with `cargo run --example project`.

use clipspace::viewing::{Camera, CameraError, Convention, Lens, Point, Vec3, View, Viewport};

fn main() -> Result<(), CameraError> {
    let camera = Camera::new(Vec3::new(0.0, 1.0, 5.0), Vec3::new(0.0, 0.0, 0.0), Vec3::unit_y());
    let lens = Lens::perspective(60.0).with_depth(0.1, 100.0);
    let view = View::new(&camera, &lens, Convention::VULKAN, Viewport::new(1920, 1080))?;

    for point in [Point::new(1.0, 1.0, 0.0), Point::new(20.0, 0.0, 0.0), Point::new(0.0, 0.0, -200.0)] {
        let clip = view.to_clip(point);
        match (view.outside(clip).first(), clip.divide()) {
            (None, Some(ndc)) => {
                let window = view.viewport_matrix().apply(ndc);
                println!("pixel ({:.0}, {:.0}), depth {:.4}", window.x, window.y, window.z);
            }
            (Some(plane), _) => println!("clipped by the {plane} plane"),
            (None, None) => println!("at the eye"),
        }
    }
    Ok(())
}
