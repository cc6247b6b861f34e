//! The work that fans, slivers and coincident faces take.

use super::*;
use crate::testing::{cost, quick_or_long};

fn shapes(count: usize) -> [Solid; 3] {
    let copies = |solid: Solid| Solid(solid.0.iter().cycle().take(count).cloned().collect());
    let tilted = |[x, y, z]: [f64; 3]| [x + 0.7 * z, y + 0.7 * z, z];
    [
        Solid::cylinder(10.0, 1.0, count),
        Solid::cylinder(1.0, 50.0, count).mapped(tilted),
        copies(Solid::cube([0.0; 3], 1.0)),
    ]
}

/// Eight times the faces may take about twelve times the work.
fn assert_near_linear(quick_count: usize, job: impl Fn(&Scene) + Sync) {
    let count = quick_or_long(quick_count, 1500);
    for (small, large) in shapes(count).iter().zip(shapes(8 * count)) {
        let [small, large] = [small.scene(), large.scene()].map(|scene| cost(|| job(&scene)).work);
        assert!(large < 12 * small, "{small} grew to {large}");
    }
}

#[test]
fn checking_is_near_linear() {
    assert_near_linear(300, |scene| drop(checked(scene, None)));
}

#[test]
fn comparing_is_near_linear() {
    let other = Solid::cylinder(10.1, 1.0, 50).scene();
    assert_near_linear(30, |scene| drop([compared(scene, scene), compared(scene, &other)]));
}
