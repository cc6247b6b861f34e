use super::*;
use crate::viewing::Vec4;

fn scope(name: &str) -> Result<Matrix, String> {
    match name {
        "D" => Ok(7.0.into()),
        "z" => Ok((-2.0).into()),
        "V" => Ok(Matrix::of_points(vec![
            ("P".into(), Vec4::new(1.0, 0.0, 1.0, 1.0)),
            ("Q".into(), Vec4::new(0.0, 3.0, 5.0, 1.0)),
        ])),
        _ => Err(format!("no `{name}`")),
    }
}

fn set(text: &str, width: usize) -> String {
    let text = Template::parse(text, |_| 1).unwrap().fill(&scope, &|command| format!("<{command}>"));
    let line =
        |line: Vec<Span>| line.into_iter().map(|span| span.text).collect::<String>().trim_end().to_owned();
    Vec::from_iter(text.lines(width).into_iter().map(line)).join("\n")
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("1 + 2*3", 7.0),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("8/4/2", 1.0),
        ("1 - 2 - 3", -4.0),
        ("2^-1", 0.5),
        ("−3 × .5e1", -15.0),
    ];
    for (text, value) in cases {
        assert_eq!(Formula::parse(text, 1).unwrap().value(&scope).unwrap().number(), Ok(value), "{text}");
    }
}

#[test]
fn each_function_agrees_with_a_closed_form() {
    let cases = [
        ("{sin(30)} {cos(60)} {tan(45)} {asin(0.5)} {acos(0.5)} {atan(1)}", "0.5 0.5 1 30 60 45"),
        ("{sqrt(49)} {abs(z)} {floor(-0.5)} {min(D, z)} {max(D, z)}", "7 2 -1 -2 7"),
        ("{length((3, 4, 12))} {normalize((0, 3, 4))} {dot((1, 2, 3), (4, 5, 6))}", "13 (0, 0.6, 0.8, 0) 32"),
        (
            "{cross((1, 0, 0), (0, 1, 0)).xyz} {divide((2, 4, 8))} {column(V, 2).zy}",
            "(0, 0, 1) (0.25, 0.5, 1) (5, 3)",
        ),
        (
            "{det(scale(2, 3, 4))} {inverse(translate(1, 2, 3)*scale(2, 2, 2))*(3, 2, 7, 1)}",
            "24 (1, 0, 2, 1)",
        ),
        ("{[1, 2; 3, 4]*(1, 10)} {transpose([1, 2; 3, 4])*(1, 10)} {1/0} {0/0}", "(21, 43) (31, 42) ∞ ?"),
    ];
    for (text, expected) in cases {
        assert_eq!(set(text, 200), expected);
    }
}

#[test]
fn a_matrix_stands_beside_its_words_and_keeps_the_labels_of_its_vertices() {
    let expected =
        "      P  Q\n    [ 7  0]\nM = [ 0 21] so\n    [ 8 12]".replace("[ ", "[").replace("  P", " P");
    assert_eq!(set("M = {[D,0,0,0; 0,D,0,0; 0,0,1,D]*V} so", 40), expected);
    assert_eq!(set("{fraction: transpose(V.xy)/4}", 40), "P [1/4   0]\nQ [  0 3/4]");
}

#[test]
fn working_puts_values_in_and_brackets_those_that_could_be_misread() {
    assert_eq!(set("{working: D*3/(z + D)}", 80), "7·3/(-2 + 7) = 4.2");
    assert_eq!(set("{working: 1 - z/D}", 80), "1 - (-2)/7 = 9/7");
    assert_eq!(set("{working: 2*column(V, 2).z}, {working: D}", 80), "2·5 = 10, 7");
}

#[test]
fn line_breaks_are_kept_and_long_lines_are_wrapped() {
    assert_eq!(
        set("one two three\n\n  {{x}} {key: fit} abcdefghijk", 9),
        "one two\nthree\n\n  {x}\n<fit>\nabcdefghi\njk"
    );
}

#[test]
fn a_mistake_is_named() {
    let nested = format!("{{{}1{}}}", "(".repeat(40), ")".repeat(40));
    let cases = [
        ("{2 D}", "expected one of + - * / ^ before `D`"),
        ("{(1, 2}", "expected `)` at the end"),
        ("{1 + }", "expected a number or a name"),
        ("a } b", "has no partner"),
        ("{D {D}", "has no partner"),
        ("{fracton: 1}", "did you mean `fraction`"),
        ("{sqr(2)}", "did you mean `sqrt`"),
        ("{min(1)}", "takes 2 arguments"),
        ("{V*V}", "cannot multiply a 4x2 matrix by a 4x2 matrix"),
        ("{V + 1}", "cannot add"),
        ("{[1, 2; 3]}", "must fit together"),
        ("{D.y}", "a number has no `y`"),
        ("{inverse(scale(1, 1, 0))}", "no inverse"),
        ("{working: V}", "expected a number"),
        (&nested, "nested"),
    ];
    for (text, cause) in cases {
        let error = Template::parse(text, |_| 1)
            .map_err(|(_, cause)| cause)
            .and_then(|it| it.check(&scope))
            .unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn no_text_makes_a_template_panic() {
    let pieces = [
        "{", "}", "(", ")", "[", "]", ",", ";", "V", "D", ".", "xy", "*", "/", "-", "^", "1e308", "0", "′",
        "立", " ", "\n", "divide(", "working:",
    ];
    let mut rng = fastrand::Rng::with_seed(3);
    let mut filled = 0;
    for _ in 0..50_000 {
        let inside: String = (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        if let Ok(template) = Template::parse(&format!("{{{inside}}}"), |_| 1) {
            filled += template.fill(&scope, &str::to_owned).lines(rng.usize(..9)).len().min(1);
        }
    }
    assert!(filled > 1000);
}
