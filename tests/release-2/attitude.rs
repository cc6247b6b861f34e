//! Live data: an aircraft that banks and pitches, with a label on its nose. Any key quits.
//!
//! Run it with `cargo run --example attitude`.

use std::time::{Duration, Instant};

use clipspace::cgmath::Deg;
use clipspace::viewing::{Camera, Lens, Mat4, Vec3, Vec4};
use clipspace::{Part, Scene, SceneView, ViewState};
use ratatui::crossterm::event;
use ratatui::style::Style;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let dart = [
        [0.0, 0.0, -2.0],
        [-1.5, 0.0, 1.0],
        [1.5, 0.0, 1.0],
        [0.0, 0.3, 0.7],
        [0.0, 1.0, 1.1],
        [0.0, 0.2, 0.0],
    ];
    let ring = (0..=48)
        .map(|step| f64::from(step * 15).to_radians() / 2.0)
        .map(|turn| [2.4 * turn.cos(), 0.0, 2.4 * turn.sin()]);
    let mut scene = Scene::from_parts([
        Part::mesh("aircraft", dart, [[0, 1, 3], [0, 3, 2], [1, 2, 3], [0, 2, 1], [3, 4, 5]])
            .color([255, 160, 0]),
        Part::lines("horizon", ring, [Vec::from_iter(0..=48)]),
    ])?;
    let (mut view, start) = (ViewState::default(), Instant::now());
    view.set_camera(
        Camera::new(Vec3::new(2.5, 3.5, 6.0), Vec3::new(0.0, 0.0, 0.0), Vec3::unit_y()),
        Lens::perspective(30.0),
    )?;

    ratatui::run(|terminal| {
        while !(event::poll(Duration::from_millis(30))? && event::read()?.is_key_press()) {
            let time = start.elapsed().as_secs_f64();
            let (roll, pitch) = (35.0 * time.sin(), 15.0 * (0.7 * time).cos());
            let attitude = Mat4::from_angle_x(Deg(pitch)) * Mat4::from_angle_z(Deg(roll));
            scene.place_part("aircraft", attitude)?;
            terminal.draw(|frame| {
                frame.render_stateful_widget(SceneView::new(&scene), frame.area(), &mut view);
                if let Some(cell) = view.cell_of((attitude * Vec4::new(0.0, 0.0, -2.0, 1.0)).truncate()) {
                    let label = format!(" roll {roll:.0}°, pitch {pitch:.0}°");
                    frame.buffer_mut().set_string(cell.x + 1, cell.y, label, Style::reset());
                }
            })?;
        }
        Ok(())
    })
}
