//! A scene inside another ratatui program. The arrows orbit, and any other key quits.
//!
//! Run it with `cargo run --example widget [SCENE]`.

use clipspace::{Scene, SceneView, ViewState};
use ratatui::crossterm::event::{self, KeyCode};
use ratatui::widgets::Block;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scene = Scene::open(std::env::args().nth(1).unwrap_or("shapes".into()))?;
    scene.prepare();
    let mut view = ViewState::default();

    ratatui::run(|terminal| {
        loop {
            terminal.draw(|frame| {
                let block = Block::bordered().title(scene.name());
                frame.render_stateful_widget(SceneView::new(&scene), block.inner(frame.area()), &mut view);
                frame.render_widget(block, frame.area());
            })?;
            match event::read()?.as_key_press_event().map(|key| key.code) {
                Some(KeyCode::Left) => view.orbit(-5.0, 0.0),
                Some(KeyCode::Right) => view.orbit(5.0, 0.0),
                Some(KeyCode::Up) => view.orbit(0.0, 5.0),
                Some(KeyCode::Down) => view.orbit(0.0, -5.0),
                Some(_) => return Ok(()),
                None => {}
            }
        }
    })
}
