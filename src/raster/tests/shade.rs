//! Ambient occlusion.

use super::*;

#[test]
fn a_plane_is_lit_evenly_and_a_pocket_is_darker_than_its_rim() {
    let plane = draw(&scene("[[object]]\nshape = 'plane'"), "style=solid bearing=30,20");
    let tones = || plane.dots.iter().map(|dot| dot.tone).filter(|&tone| tone > 0);
    assert!(tones().max().unwrap() - tones().min().unwrap() <= 1);

    // The floor of the pocket faces the same way as the top, so only occlusion can tell them apart.
    let sunk = |place: usize| (19..=22).contains(&place);
    let ground = height_field(42, 42, |column, row| if sunk(column) && sunk(row) { -0.15 } else { 0.0 });
    let pocket = Scene::new("pocket", vec![Object::new("ground", ground.finish().unwrap().0)]);
    let framebuffer = draw(&pocket, "style=solid projection=top");
    assert!(framebuffer.get(80, 48).light() < 0.8 * framebuffer.get(55, 48).light());
}
