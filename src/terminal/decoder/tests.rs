use crossterm::event::{KeyCode, MouseButton, MouseEvent, MouseEventKind};

use super::*;
use crate::color::Rgb;
use crate::terminal::report::Answer;

const NONE: KeyModifiers = KeyModifiers::NONE;
const SHIFT: KeyModifiers = KeyModifiers::SHIFT;
const CONTROL: KeyModifiers = KeyModifiers::CONTROL;

fn letter(letter: char) -> Report {
    key(KeyCode::Char(letter), NONE)
}

fn paste(text: &str) -> Report {
    Report::Event(Event::Paste(text.into()))
}

/// What comes of pieces that arrive so many milliseconds apart. Replies all get the time `start`.
fn decode(pieces: &[&[u8]], gap: u64, start: Instant) -> Vec<Report> {
    let (mut decoder, mut reports) = (Decoder::new(start), Vec::new());
    for (index, piece) in (0..).zip(pieces) {
        let now = start + Duration::from_millis(index * gap);
        if decoder.deadline(false).is_some_and(|deadline| deadline < now) {
            reports.extend(decoder.time_out());
        }
        reports.extend(decoder.feed(piece, now));
    }
    reports.extend(decoder.time_out());
    reports
        .into_iter()
        .map(|report| if let Report::Reply(_) = report { Report::Reply(start) } else { report })
        .collect()
}

/// Sequences as xterm's, rxvt's and kitty's manuals give them, and what each means.
fn samples(now: Instant) -> Vec<(&'static [u8], Option<Report>)> {
    let answer = |answer: Answer| Some(Report::Answer(answer));
    let mouse = |kind, column, row| {
        Some(Report::Event(Event::Mouse(MouseEvent { kind, column, row, modifiers: NONE })))
    };
    vec![
        (b"q", Some(letter('q'))),
        ("é".as_bytes(), Some(letter('é'))),
        (b"\x03", Some(key(KeyCode::Char('c'), CONTROL))),
        (b"\x1b[A", Some(key(KeyCode::Up, NONE))),
        (b"\x1bOD", Some(key(KeyCode::Left, NONE))),
        (b"\x9bB", Some(key(KeyCode::Down, NONE))),
        (b"\x1b[1;2C", Some(key(KeyCode::Right, SHIFT))),
        (b"\x1bO5C", Some(key(KeyCode::Right, CONTROL))),
        (b"\x1b[c", Some(key(KeyCode::Right, SHIFT))),
        (b"\x1bOa", Some(key(KeyCode::Up, CONTROL))),
        (b"\x1b[3~", Some(key(KeyCode::Delete, NONE))),
        (b"\x1b[7$", Some(key(KeyCode::Home, SHIFT))),
        (b"\x1b[6^", Some(key(KeyCode::PageDown, CONTROL))),
        (b"\x1b[23$", None),
        (b"\x1b[[A", None),
        (b"\x1bOP", None),
        (b"\x1b[<0;3;4M", mouse(MouseEventKind::Down(MouseButton::Left), 2, 3)),
        (b"\x1b[M#$\x9b", mouse(MouseEventKind::Up(MouseButton::Left), 3, 122)),
        (b"\x1b[24;80R", Some(Report::Reply(now))),
        (b"\x1b[0n", Some(Report::Reply(now))),
        (b"\x1b]11;rgb:ffff/8080/0000\x1b\\", answer(Answer::Background(Rgb([255, 128, 0])))),
        (b"\x1b]11;rgb:f/0/f\x07", answer(Answer::Background(Rgb([255, 0, 255])))),
        (b"\x1b_Gi=31;OK\x1b\\", answer(Answer::Kitty)),
        (b"\x1b_Gi=31;EINVAL:no such thing\x1b\\", None),
        (b"\x1bP>|XTerm(379)\x1b\\", answer(Answer::Name("XTerm(379)".into()))),
        (b"\x1b[?63;1;2;4;6c", answer(Answer::Attributes { sixel: true })),
        (b"\x1b[?4;6c", answer(Answer::Attributes { sixel: false })),
        (b"\x1b[6;18;9t", answer(Answer::Cell([9, 18]))),
        (b"\x1b[?2;0;1000;800S", answer(Answer::Largest([1000, 800]))),
        (b"\x1b[>41;379;0c", None),
        (b"\x1b[?2026;2$y", None),
        (b"\x1b[4;1$y", None),
        (b"\x1b[?1A", None),
        (b"\x1b[97:65;2u", None),
        (b"\x1bP1$r0;1m\x1b\\", None),
        (b"\x901+r71=71\x9c", None),
        (b"\xc2\x9dlquit\xc2\x9c", None),
        ("\x1b]lq ✜ q\x1b\\".as_bytes(), None),
        (b"\x1bXsay\r\nq\x1b\\", None),
        (b"\x1b^quiet\x1b\\", None),
        (b"\x1b[200~Wx\r\x03\x1b[Aq\x1b[201~", Some(paste("Wx\r\x03q"))),
        (b"\x1b[201~", None),
    ]
}

#[test]
fn each_sequence_means_the_same_wherever_a_pause_cuts_it() {
    let now = Instant::now();
    for (bytes, meaning) in samples(now) {
        let expected: Vec<Report> = meaning.into_iter().chain([letter('p')]).collect();
        for (cut, gap) in (0..bytes.len()).flat_map(|cut| [(cut, 0), (cut, 150)]) {
            let pieces = [&bytes[..cut], &bytes[cut..], b"p"];
            assert_eq!(decode(&pieces, gap, now), expected, "{} cut at {cut}", bytes.escape_ascii());
        }
    }
}

#[test]
fn random_runs_of_sequences_mean_the_same_however_they_are_split() {
    let (now, mut rng) = (Instant::now(), fastrand::Rng::with_seed(1));
    let samples = samples(now);
    for _ in 0..2000 {
        let run: Vec<_> = (0..6).map(|_| &samples[rng.usize(..samples.len())]).collect();
        let bytes: Vec<u8> = run.iter().flat_map(|(bytes, _)| *bytes).copied().collect();
        let expected: Vec<Report> = run.iter().filter_map(|(_, meaning)| meaning.clone()).collect();
        let pieces: Vec<&[u8]> = bytes.chunks(rng.usize(1..9)).collect();
        assert_eq!(decode(&pieces, rng.u64(..200), now), expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn noise_means_the_same_at_every_split_and_never_swallows_ctrl_c() {
    const BYTES: &[u8] = b"\x1b\x1b\x1b\x1b[[[]_PNOM\\$;?<0127~Aac (\x07\r\x7f\x90\x9b\x9c\xc2\xe2\xff";
    let (now, mut rng) = (Instant::now(), fastrand::Rng::with_seed(2));
    for _ in 0..5000 {
        let bytes: Vec<u8> = (0..12).map(|_| BYTES[rng.usize(..BYTES.len())]).chain([3]).collect();
        let whole = decode(&[&bytes], 0, now);
        assert_eq!(whole.last(), Some(&key(KeyCode::Char('c'), CONTROL)), "{}", bytes.escape_ascii());
        for cut in 1..bytes.len() {
            assert_eq!(decode(&[&bytes[..cut], &bytes[cut..]], 0, now), whole, "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn time_tells_escape_from_alt() {
    let (now, escape) = (Instant::now(), key(KeyCode::Esc, NONE));
    assert_eq!(decode(&[b"\x1b"], 0, now), std::slice::from_ref(&escape));
    assert_eq!(decode(&[b"\x1bp"], 0, now), [key(KeyCode::Char('p'), KeyModifiers::ALT)]);
    assert_eq!(decode(&[b"\x1b\x1b[D"], 0, now), [key(KeyCode::Left, KeyModifiers::ALT)]);
    assert_eq!(decode(&[b"\x1b", b"\x1b[D"], 80, now), [escape.clone(), key(KeyCode::Left, NONE)]);
    assert_eq!(decode(&[b"\x1b\x1b[1;1R"], 0, now), [escape.clone(), Report::Reply(now)]);
    for next in *b"p+[PO" {
        assert_eq!(decode(&[b"\x1b", &[next]], 80, now), [escape.clone(), letter(next.into())]);
    }
    for alt in [b"\x1bP", b"\x1b[", b"\x1b_", b"\x1b("] {
        assert_eq!(decode(&[alt, b"q"], 300, now), [letter('q')]);
    }
    assert_eq!(decode(&[b"\x1b(B\x1bNq\x1b/Z"], 0, now), []);
}

#[test]
fn a_huge_string_or_paste_is_taken_whole_in_little_memory() {
    let (now, filler) = (Instant::now(), "q".repeat(LONGEST_PASTE + 9));
    let bytes = format!("\x1b]52;c;{filler}\x1b\\\x1b[200~{filler}\x1b[1;1R\x1b[201~p");
    for size in [1000, 4096, 100_008] {
        let pieces: Vec<&[u8]> = bytes.as_bytes().chunks(size).collect();
        assert_eq!(
            decode(&pieces, 1, now),
            [Report::Reply(now), paste(&filler[..LONGEST_PASTE]), letter('p')]
        );
    }
}

#[test]
fn a_paste_that_never_ends_does_not_hold_the_keys_for_ever() {
    assert_eq!(decode(&[b"\x1b[200~ab", b"q"], 6000, Instant::now()), [paste("ab"), letter('q')]);
}
