use serde_json::json;

use super::samples::{QUADS, collada, collada_with, polylist};
use super::{colors, info, load, measures, points, refused, tree, warns};
use crate::scene::Scene;
use crate::settings::Axis;

const PLACED: &str = "<node><instance_geometry url='#box'/></node>";
const INPUT: &str = "<input semantic='VERTEX' source='#v' offset='0'/>";

/// The box twice: in a half-transparent red, and with a texture.
pub fn painted(image: &str) -> String {
    let libraries = format!(
        "<library_images><image id='i'><init_from>{image}</init_from></image></library_images><library_effects>\
         <effect id='red'><profile_COMMON><technique><lambert><diffuse><color>1 0 0 1</color></diffuse>\
         <transparent opaque='RGB_ZERO'><color>1 1 1 1</color></transparent><transparency><float>0.25</float></transparency>\
         </lambert></technique></profile_COMMON></effect>\
         <effect id='map'><profile_COMMON><newparam sid='f'><surface><init_from>i</init_from></surface></newparam>\
         <newparam sid='g'><sampler2D><source>f</source></sampler2D></newparam><technique><phong><diffuse><texture texture='g' texcoord='uv'/>\
         </diffuse></phong></technique></profile_COMMON></effect></library_effects><library_materials>\
         <material id='red'><instance_effect url='#red'/></material><material id='map'><instance_effect url='#map'/></material></library_materials>"
    );
    let node = |material: &str| {
        format!(
            "<node><instance_geometry url='#box'><bind_material><technique_common><instance_material symbol='m' target='#{material}'/>\
             </technique_common></bind_material></instance_geometry></node>"
        )
    };
    collada_with(&libraries, &polylist(), &(node("red") + &node("map")))
}

#[test]
fn every_kind_of_polygon_gives_the_same_box() {
    let lists = |order: &[usize]| -> String {
        QUADS
            .iter()
            .map(|quad| {
                format!(
                    "<p>{}</p>",
                    order.iter().map(|&corner| format!("{} ", quad[corner])).collect::<String>()
                )
            })
            .collect()
    };
    for (kind, order) in [
        ("triangles", &[0, 1, 2, 0, 2, 3][..]),
        ("polygons", &[0, 1, 2, 3]),
        ("trifans", &[0, 1, 2, 3]),
        ("tristrips", &[0, 1, 3, 2]),
    ] {
        let scene = load(collada_with("", &format!("<{kind}>{INPUT}{}</{kind}>", lists(order)), PLACED));
        measures(&scene, "volume", 24.0);
        assert_eq!(scene.objects[0].mesh.topology().miswound_edges, 0, "{kind}");
    }
    let lines =
        format!("<lines>{INPUT}<p>0 1 2 3</p></lines><linestrips>{INPUT}<p>4 5 7</p><p>6 0</p></linestrips>");
    assert_eq!(info(&load(collada_with("", &lines, PLACED)))["edges"], 5);
}

#[test]
fn a_polygon_may_have_holes() {
    let text =
        collada_with("", &format!("<polygons>{INPUT}<ph><p>0 1 3 2</p><h>4 5 6</h></ph></polygons>"), PLACED);
    let flat = text.replace("0.0 0.0 4.0\n2.0 0.0 4.0\n0.0 3.0 4.0", "0.5 1 0 1.5 1 0 0.5 2 0");
    measures(&load(flat), "area", 6.0 - 0.5);
}

#[test]
fn transforms_apply_last_first_and_nodes_are_instanced() {
    let library = "<library_nodes><node id='leg' name='Leg &amp; foot'><translate>0 0 1</translate><instance_geometry url='#box'/></node></library_nodes>";
    let nodes = "<node name='a'><translate>10 0 0</translate><rotate>0 0 1 90</rotate><scale>2 1 1</scale><instance_node url='#leg'/></node>\
                 <node name='b'><matrix>-1 0 0 5 0 1 0 0 0 0 1 0 0 0 0 1</matrix><instance_node url='#leg'/></node>\
                 <node name='c'><lookat>0 9 0 -1 9 0 0 1 0</lookat><instance_geometry url='#box'/></node>\
                 <node name='d'><skew>45 0 1 0 1 0 0</skew><instance_geometry url='#box'/></node>";
    let scene = load(collada_with(library, &polylist(), nodes));
    assert_eq!(tree(&scene)[..4], ["a 0", " Leg & foot #1 12", "b 0", " Leg & foot #2 12"]);
    // Where each puts the corner (2, 3, 4).
    for (point, expected) in
        points(&scene).chunks(8).zip([[7.0, 4.0, 5.0], [3.0, 3.0, 5.0], [4.0, 12.0, -2.0], [5.0, 3.0, 4.0]])
    {
        cgmath::assert_abs_diff_eq!(&point[7][..], &expected[..], epsilon = 1e-9);
    }
    measures(&scene, "volume", 5.0 * 24.0);
    refused(
        collada_with("", &polylist(), "<node id='n'><instance_node url='#n'/></node>"),
        &["node `n`", "cycle"],
    );
}

#[test]
fn the_unit_and_up_axis_are_named_and_change_no_coordinate() {
    for (unit, name) in [
        ("name='inch' meter='0.0254'", "inch"),
        ("name='meter' meter='0.001'", "millimeter"),
        ("meter='2'", "2 meter"),
        ("name='league' meter='4828'", "league"),
    ] {
        let scene = load(collada_with(
            &format!("<asset><unit {unit}/><up_axis>Z_UP</up_axis></asset>"),
            &polylist(),
            PLACED,
        ));
        assert_eq!(
            json!([info(&scene)["unit"], info(&scene)["bounds"]["max"]]),
            json!([name, [2.0, 3.0, 4.0]])
        );
        assert_eq!(scene.settings.up_axis, Some(Axis::Z));
    }
}

#[test]
fn each_instance_binds_its_own_materials() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::new(2, 2).save(folder.path().join("my wood.png")).unwrap();
    std::fs::write(folder.path().join("a.dae"), painted("file:///C:/maps/my%20wood.png")).unwrap();
    let scene = Scene::open(folder.path().join("a.dae")).unwrap();
    let mesh = &scene.objects[0].mesh;
    let [glass, mapped] = [0, 12].map(|face| mesh.attributes.face.bindings[face].unwrap());
    assert_eq!((colors(&scene)[0], scene.warnings().len()), (Some([255, 0, 0]), 0));
    assert!((mesh.materials[glass.material as usize].alpha - 0.75).abs() < 1e-6);
    assert_eq!((mesh.materials[mapped.material as usize].maps().count(), mapped.uvs[0]), (1, [1.0, 0.75]));
    warns(&load(painted("gone.png")), "gone.png");
}

#[test]
fn a_controller_shows_its_mesh_in_the_bind_shape_and_what_is_elsewhere_is_a_warning() {
    let library = "<library_controllers><controller id='c'><skin source='#box'><bind_shape_matrix>2 0 0 0 0 2 0 0 0 0 2 0 0 0 0 1</bind_shape_matrix>\
                   </skin></controller></library_controllers>";
    let scene = load(collada_with(
        library,
        &polylist(),
        "<node><instance_controller url='#c'/><instance_geometry url='b.dae#x'/></node>",
    ));
    measures(&scene, "volume", 8.0 * 24.0);
    warns(&scene, "skipped 1 instance");
}

#[test]
fn a_fault_has_its_line_and_its_element() {
    refused(collada().replace("1 7", "1 8"), &["line 11: <p>", "no vertex 8"]);
    refused(collada().replace("4 4</vcount>", "4 5</vcount>"), &["line 11", "whole polylist"]);
    refused(collada().replace("count='8'", "count='9'"), &["<accessor>", "holds 8"]);
    refused(&collada()[..700], &["line "]);
}

#[test]
fn transparency_counts_without_a_transparent_colour() {
    let alone =
        painted("a.png").replace("<transparent opaque='RGB_ZERO'><color>1 1 1 1</color></transparent>", "");
    let scene = load(alone);
    let mut materials = scene.objects.iter().flat_map(|object| &object.mesh.materials);
    assert!(materials.any(|material| material.alpha == 0.25 && material.is_transparent()));
}
