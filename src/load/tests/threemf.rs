use serde_json::json;

use super::samples::{corners, model_xml, three_mf, triangles, zip};
use super::{colors, info, load, measures, refused, tree, warns};
use crate::color::Rgb;
use crate::scene::Scene;
use crate::setup::arrange;
use crate::testing::settings;

const SPACES: &str = "xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' xmlns:x='urn:other' \
                      xmlns:l='http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02' \
                      xmlns:o='http://schemas.3mf.io/3dmanufacturing/booleanoperations/2023/07' \
                      xmlns:slic3rpe='http://schemas.slic3r.org/3mf/2017/06'";

pub const VOLUMES: &str = "<config><object id='1'><metadata type='object' key='name' value='Nut &amp; bolt'/>\
    <metadata type='object' key='extruder' value='2'/><volume firstid='0' lastid='11'><metadata key='name' value='body'/>\
    <metadata key='extruder' value='0'/></volume><volume firstid='12' lastid='23'><metadata key='volume_type' value='SupportBlocker'/>\
    </volume></object></config>";

/// One mesh of the box and a copy 10 along x. Its first triangle has these attributes.
pub fn two_boxes(attributes: &str) -> String {
    let vertices = [0.0, 10.0]
        .into_iter()
        .flat_map(|shift| corners().map(|[x, y, z]| format!("<vertex x='{}' y='{y}' z='{z}'/>", x + shift)));
    let faces = [0, 8]
        .into_iter()
        .flat_map(|base| triangles().into_iter().map(move |face| face.map(|corner| base + corner)));
    let faces: String = faces.map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}' />")).collect();
    format!(
        "<model {SPACES}><resources><object id='1'><mesh><vertices>{}</vertices><triangles>{}</triangles></mesh></object></resources>\
         <build><item objectid='1'/></build></model>",
        vertices.collect::<String>(),
        faces.replacen(" />", &format!(" {attributes}/>"), 1)
    )
}

fn prusa(attributes: &str, volumes: &str) -> Scene {
    load(zip(&[
        ("3D/3dmodel.model", two_boxes(attributes).as_bytes()),
        ("Metadata/Slic3r_PE_model.config", volumes.as_bytes()),
        ("Metadata/Slic3r_PE.config", b"; extruder_colour = \"\";#000002;\"\";\"\"\n; filament_colour = #000001;#FFFFFF;#000003;#000004\n"),
    ]))
}

fn model(edit: impl Fn(String) -> String) -> Vec<u8> {
    let xml = model_xml("", "<item objectid='1'/>").replace("<model ", &format!("<model {SPACES} "));
    zip(&[("3D/3dmodel.model", edit(xml).as_bytes())])
}

#[test]
fn what_a_slicer_does_not_print_is_out_of_the_figures_and_can_still_be_shown() {
    for (kind, role) in [
        ("ParameterModifier", "modifier"),
        ("NegativeVolume", "negative"),
        ("SupportBlocker", "blocker"),
        ("SupportEnforcer", "enforcer"),
    ] {
        let scene = prusa("", &VOLUMES.replace("SupportBlocker", kind));
        assert_eq!(tree(&scene), ["Nut & bolt 0".to_owned(), " body 12".to_owned(), format!(" {role} 12")]);
        let info = info(&scene);
        assert_eq!(
            json!([info["volume"], info["bounds"]["max"], info["parts"][2]["role"]]),
            json!([24.0, [2.0, 3.0, 4.0], role])
        );
        assert_eq!(
            scene.warnings().iter().any(|warning| warning.contains("not subtracted")),
            role == "negative"
        );
        assert_eq!(colors(&scene)[0], Some([0, 0, 2]));
        let shown = |flags: &str| arrange(&scene, &settings(flags)).unwrap().unwrap().triangle_count;
        assert_eq!([shown("only=Nut*"), shown("only=*"), shown(&format!("only={role}"))], [12, 24, 12]);
    }
    warns(&prusa("", &VOLUMES.replace("'23'", "'24'")), "do not fit");
    warns(&prusa("", &VOLUMES[..99]), "counted as solid");
}

#[test]
fn bambus_parts_may_be_one_mesh_in_different_roles_and_colours() {
    let components = "<object id='2'><components><component objectid='1'/><component objectid='1' transform='1 0 0 0 1 0 0 0 1 5 0 0'/>\
                      <component objectid='1' transform='1 0 0 0 1 0 0 0 1 50 0 0'/></components></object>";
    let config = "<config><object id='2'><metadata key='extruder' value='1'/><part id='1' subtype='normal_part'/>\
                  <part id='1' subtype='normal_part'><metadata key='extruder' value='2'/></part><part id='1' subtype='modifier_part'/></object></config>";
    let scene = load(zip(&[
        (
            "3D/3dmodel.model",
            model_xml(components, "<item objectid='2'/>").replace(" pid='9'", "").as_bytes(),
        ),
        ("Metadata/model_settings.config", config.as_bytes()),
        ("Metadata/project_settings.config", br##"{"filament_colour": ["#000001", "#000002FF"]}"##),
    ]));
    measures(&scene, "volume", 48.0);
    assert_eq!([colors(&scene)[0], colors(&scene)[8]], [Some([0, 0, 1]), Some([0, 0, 2])]);
}

#[test]
fn paint_follows_the_slicers_splits_and_changes_no_count() {
    // Each code, with places in the triangle a (0, 0), b (1, 0), c (0, 1), and the extruder there.
    type Painted = ([f32; 2], u8);
    let cases: [(&str, &[Painted]); 5] = [
        ("1C", &[([0.3, 0.3], 4)]),
        ("481", &[([0.6, 0.1], 1), ([0.1, 0.6], 2)]),
        ("0C45", &[([0.1, 0.8], 3), ([0.1, 0.1], 1)]),
        ("480C2", &[([0.1, 0.1], 1), ([0.6, 0.1], 2), ([0.1, 0.8], 3)]),
        ("400C1C3", &[([0.1, 0.1], 1), ([0.8, 0.1], 2), ([0.1, 0.8], 3), ([0.3, 0.3], 4)]),
    ];
    for (key, (code, places)) in ["paint_color", "slic3rpe:mmu_segmentation"].into_iter().cycle().zip(cases) {
        let scene = prusa(&format!("{key}='{code}'"), VOLUMES);
        let mesh = &scene.objects[0].mesh;
        let paint_tree = mesh.materials.first().and_then(|material| material.paint_tree.as_ref());
        for &(place, extruder) in places {
            assert_eq!(
                paint_tree.map(|tree| tree.at(place)).or(mesh.attributes.face.colors[0]),
                Some(Rgb([0, 0, extruder])),
                "{code} {place:?}"
            );
        }
        assert_eq!(json!([info(&scene)["triangles"], info(&scene)["closed"]]), json!([12, true]));
    }
    warns(&prusa("paint_color='43'", VOLUMES), "paint on 1 triangle is damaged");
}

#[test]
fn other_namespaces_are_passed_over_and_entities_are_decoded() {
    let scene = load(model(|xml| {
        xml.replace(
            "<vertices>",
            "<vertices><x:vertex x='9' y='9' z='9'/><x:note><vertex x='8' y='8' z='8'/></x:note>",
        )
        .replace("<vertex x='2'", "<vertex x:x='77' x='&#50;'")
        .replace("<item ", "<x:item objectid='1'/><item x:transform='none' x:path='/gone' ")
        .replace("<object ", "<object name='R&amp;D &#x3c;1&gt;' ")
    }));
    measures(&scene, "volume", 24.0);
    assert_eq!((tree(&scene), scene.warnings().len()), (vec!["R&D <1> 12".to_owned()], 0));
}

#[test]
fn beams_are_lines_in_their_objects_colour() {
    let beams = "<l:beamlattice radius='1'><l:beams><l:beam v1='0' v2='7'/><l:beam v1='1' v2='6'/></l:beams></l:beamlattice></mesh>";
    let scene =
        load(model(|xml| xml.replace("</mesh>", beams).replace("unit=", "requiredextensions='l' unit=")));
    assert_eq!((&scene.objects[0].mesh.lines[..], scene.warnings().len()), (&[[0, 7], [1, 6]][..], 0));
    assert_eq!(scene.objects[0].mesh.attributes.line.colors[1], Some(Rgb([255, 0, 0])));
    refused(model(|xml| xml.replace("</mesh>", &beams.replace("'6'", "'8'"))), &["line", "no vertex `8`"]);
}

#[test]
fn a_required_extension_or_a_boolean_that_is_not_followed_is_a_warning() {
    warns(&load(model(|xml| xml.replace("unit=", "requiredextensions='x' unit="))), "`urn:other`");
    let boolean = |operation: &str| {
        let shape = format!(
            "<object id='2'><o:booleanshape objectid='1' operation='{operation}'><o:boolean objectid='1' transform='1 0 0 0 1 0 0 0 1 5 0 0'/>\
             </o:booleanshape></object></resources>"
        );
        load(model(|xml| {
            xml.replace("<item objectid='1'", "<item objectid='2'").replace("</resources>", &shape)
        }))
    };
    measures(&boolean("union"), "volume", 48.0);
    measures(&boolean("difference"), "volume", 24.0);
    warns(&boolean("difference"), "not subtracted");
}

#[test]
fn objects_and_their_components_are_a_tree() {
    let pair = "<object id='2' name='pair'><components><component objectid='1'/><component objectid='1' transform='1 0 0 0 1 0 0 0 1 5 0 0'/></components></object>";
    assert_eq!(
        tree(&load(three_mf(pair, "<item objectid='2'/>"))),
        ["pair 0", " object 1 #1 12", " object 1 #2 12"]
    );
}

#[test]
fn three_mf_applies_component_then_build_transforms_across_parts() {
    let root = "<model><resources><object id='1'><components><component p:path='/3D/Box.model' objectid='1' transform='0 1 0 -1 0 0 0 0 1 0 0 0'/>\
                </components></object></resources><build><item objectid='1' transform='1 0 0 0 1 0 0 0 1 10 0 0'/></build></model>";
    let package =
        zip(&[("3D/3dmodel.model", root.as_bytes()), ("3D/box.model", model_xml("", "").as_bytes())]);
    assert_eq!(info(&load(package))["bounds"], json!({"min": [7.0, 0.0, 0.0], "max": [10.0, 2.0, 4.0]}));
}
