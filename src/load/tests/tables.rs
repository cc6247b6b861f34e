use serde_json::json;

use super::{colors, info, load, points, refused, tree, warns};

const POINTS: [[f64; 3]; 3] = [[10.0, 20.0, 30.0], [11.5, 21.0, 31.0], [14.0, 25.0, 30.0]];

/// A header, and a row for each of the points. In the pattern, I is the row's number.
fn table(header: &str, row: &str) -> String {
    let row = |(index, point): (usize, &[f64; 3])| {
        let filled = ["X", "Y", "Z"]
            .into_iter()
            .zip(point)
            .fold(row.to_owned(), |row, (axis, value)| row.replace(axis, &value.to_string()));
        filled.replace('I', &(index + 1).to_string()) + "\n"
    };
    format!("{header}\n") + &POINTS.iter().enumerate().map(row).collect::<String>()
}

#[test]
fn columns_are_found_by_name_however_it_is_dressed() {
    for (header, row) in [
        ("z,id,y,x", "Z,I,Y,X"),
        ("t [s];X [m];Y [m];Z [m]", "7;X;Y;Z"),
        ("time (s) X (mm) Y (mm) Z (mm)", "7 X Y Z"),
        ("\"Normals:0\",\"Normals:1\",\"Normals:2\",\"Points:0\",\"Points:1\",\"Points:2\"", "0,0,1,X,Y,Z"),
        ("Points_2,Points_1,Points_0", "Z,Y,X"),
        ("Point ID\tNorthing (m)\tEasting (m)\tElevation (m)", "I\tY\tX\tZ"),
        ("P,N,E,Z,D", "I,Y,X,Z,iron pin"),
        ("nx,ny,nz,pos_x,pos_y,pos_z", "0,0,1,X,Y,Z"),
        ("velX,velY,velZ,PositionX,PositionY,PositionZ", "1,2,3,X,Y,Z"),
        (
            "%time,field.pose.position.x,field.pose.position.y,field.pose.position.z,field.pose.orientation.x",
            "5,X,Y,Z,0",
        ),
        ("a,xcoord,ycoord,zcoord", "5,X,Y,Z"),
        ("height,x_m,y_m,z_m", "5,X,Y,Z"),
        ("//Z,Y,X", "Z,Y,X"),
        ("# id z y x", "I Z Y X"),
        ("Point ID X Y Z", "I X Y Z"),
        ("Survey of 3 May\n\nid,x,y,z\n,m,m,m", "I,X,Y,Z"),
        ("sep=;\nid;x;y;z;", "I;X;Y;Z;"),
        (",0,1,2", "I,X,Y,Z"),
    ] {
        let scene = load(table(header, row));
        assert_eq!(
            (points(&scene), scene.warnings().len()),
            (POINTS.to_vec(), usize::from(header == ",0,1,2")),
            "{header}"
        );
    }
}

#[test]
fn text_with_spaces_commas_or_numbers_in_it_shifts_nothing() {
    for (header, row) in [
        ("note,x,y,z", "top of wall,X,Y,Z"),
        ("note,x,y,z", "\"1, 2, \"\"3\"\", 4\",X,Y,Z"),
        ("x,note,y,z", "X,peg #I by 4 5 6,Y,Z"),
        ("x,y,z,note", "X,Y,Z,left, then right"),
        ("note x y z", "top of wall I X Y Z"),
        ("x y z note", "X Y Z top of wall I"),
        ("", "top of wall\tX\tY\tZ"),
        ("", "X, Y, Z, top of wall"),
        ("", "\"wall I\" X Y Z"),
    ] {
        assert_eq!(points(&load(table(header, row))), POINTS, "{row}");
    }
    assert_eq!(points(&load("x y z note\n1 2 3\n4 5 6 a note\n7 8 9")).len(), 3);
}

#[test]
fn a_row_with_an_empty_coordinate_is_skipped_with_its_line() {
    for (gap, line) in [("1,,3", 2), (",2,3", 3), ("1,2,", 4), ("1,NA,3", 3), ("1,\"\",3", 2)] {
        let text = table("x,y,z", "X,Y,Z");
        let mut lines: Vec<&str> = text.lines().collect();
        lines.insert(line - 1, gap);
        for text in [lines.join("\n"), lines.join("\n").replace(',', "\t")] {
            assert_eq!(points(&load(&text)), POINTS, "{text}");
            warns(&load(&text), &format!("line {line}: a coordinate is empty; skipped 1 row"));
        }
    }
    refused(table("x,y,z", "X,Y,Z") + "1,two,3", &["line 5", "column 2", "`two`"]);
}

#[test]
fn columns_that_had_to_be_guessed_are_named_with_the_way_to_choose_others() {
    let scene = load(table("first,second,third,fourth", "X,Y,Z,7"));
    warns(
        &scene,
        "took columns `first`, `second` and `third` as x, y and z; to choose others, name them x, y and z",
    );
    let numbered = load(table("", "I,X,Y,Z"));
    assert_eq!(points(&numbered), POINTS);
    warns(&numbered, "took columns 2, 3 and 4");
    warns(&load(table("hip_x,hip_y,hip_z,toe_x,toe_y,toe_z", "X,Y,Z,1,1,1")), "`hip_x`");
    assert_eq!(load(table("a,b,c", "X,Y,Z")).warnings().len(), 0);
}

#[test]
fn colours_are_told_from_normals_in_either_order() {
    let color = |header: &str, tails: [&str; 2]| {
        colors(&load(format!("{header}\n5 0 0 {}\n3 1 0 {}\n", tails[0], tails[1])))[0]
    };
    for (header, tails) in [
        ("", ["255 51 0", "0 0 9"]),
        ("", ["1 0.2 0", "0.1 0.1 0.1"]),
        ("", ["255 51 0 255", "0 0 9 255"]),
        ("", ["1 0.2 0 1", "0.1 0.1 0.1 1"]),
        ("", ["-1200 255 51 0", "7 0 0 9"]),
        ("", ["0.25 255 51 0", "0.5 0 0 9"]),
        ("", ["255 51 0 0.6 0 0.8", "0 0 9 0 -1 0"]),
        ("", ["0.6 0 0.8 255 51 0", "0 1 0 0 0 9"]),
        ("", ["0 0 1 1 0.2 0", "0 0 1 0.1 0.1 0.1"]),
        ("", ["1 0.2 0 1 0.6 0 -0.8", "0.1 0.1 0.1 1 0 1 0"]),
        ("x y z B G R", ["0 51 255", "1 1 1"]),
        ("x y z Red Green Blue", ["65535 13107 0", "1 1 1"]),
        ("x y z RGB:0 RGB:1 RGB:2", ["1 0.2 0", "1 1 1"]),
    ] {
        assert_eq!(color(header, tails), Some([255, 51, 0]), "{tails:?}");
    }
    assert_eq!(color("", ["1 0 0", "0 0 1"]), Some([255, 0, 0]));
    for (header, tails) in [
        ("", ["0.6 0 0.8", "0 1 0"]),
        ("", ["0 0 1", "0 0 1"]),
        ("x y z class returns source", ["2 1 40", "5 2 40"]),
    ] {
        assert_eq!(color(header, tails), None, "{tails:?}");
    }
}

#[test]
fn every_scan_of_a_pts_file_is_read_as_a_part() {
    let text = "2\n0 0 0 -5\n1 0 0 -7\n0\n3\n0 1 0 9 255 0 0\n0 2 0 20 0 0 255\n0 3 0 30 0 9 0\n";
    let scene = load(text);
    assert_eq!(
        (points(&scene).len(), tree(&scene), scene.warnings().len()),
        (5, vec!["scan 1 0".to_owned(), "scan 2 0".to_owned()], 0)
    );
    assert_eq!(colors(&scene)[1..3], [None, Some([255, 0, 0])]);
    warns(&load(text.replacen('2', "4", 1)), "counts 4 points, but 2 follow");
    let guessed = load("3\na b c d\n5 0 0 7\n1 0 0 7\n");
    ["took columns", "counts 3 points"].iter().for_each(|words| warns(&guessed, words));
}

#[test]
fn thousands_may_be_grouped_where_the_decimal_mark_shows_it() {
    assert_eq!(points(&load("x;y;z\n1.234,5;5.400.000,25;7\n"))[0], [1234.5, 5_400_000.25, 7.0]);
    assert_eq!(points(&load("x,y,z\n\"1,234.5\",\"-5,400,000.25\",7\n"))[0], [1234.5, -5_400_000.25, 7.0]);
}

#[test]
fn what_spreadsheets_add_is_never_taken_for_a_point_and_loses_none() {
    let valid = table("id,x,y,z,note", "I,X,Y,Z,a");
    for text in [
        valid.replace("1,10", "#REF!,10"),
        valid.replace("30,a\n2", "30,\"two\nlines\"\n2"),
        format!("```csv\n{valid}```"),
    ] {
        assert_eq!((points(&load(&text)), load(&text).warnings().len()), (POINTS.to_vec(), 0), "{text}");
    }
    let totalled = load(valid.clone() + "Total,35.5,66,91,");
    assert_eq!(points(&totalled), POINTS);
    warns(&totalled, "line 5: skipped a row of totals");
    warns(&load(table("id,x,y", "I,X,Y")), "took columns `id`, `x` and `y`");
    refused("x,y,z,note\nabout 1,2,3,a b\n4,5,6,c", &["line 2", "`about 1`"]);
    refused(table("x,y,z", "X,Y,"), &["line 2", "empty", "leaves none"]);
}

#[test]
fn points_come_with_any_separator_and_header() {
    for text in [
        "1.5 2 3\n4 5 6",
        "x,y,z\n1.5,2,3\n4,5,6\n",
        "1,5;2;3\n4;5;6",
        "id z y x\n7 3 2 1.5\n8 6 5 4",
        "2\nwater\nH 1.5 2 3\nO 4 5 6",
        "1.5, 2, 3\n4, 5, 6",
    ] {
        assert_eq!(
            info(&load(text))["bounds"],
            json!({"min": [1.5, 2.0, 3.0], "max": [4.0, 5.0, 6.0]}),
            "{text}"
        );
    }
    refused("1 2 3\n4 5 6\n7 8", &["line 3"]);
    refused("x,y,z\nlost,2,3\n4,5,6", &["line 2", "`lost`"]);
}
