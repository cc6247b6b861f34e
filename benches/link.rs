//! The viewer at 160×48 on a pseudo-terminal: start-up, bytes for a key, and slow and distant links.
//!
//! `CLIPSPACE_BENCH_MODEL` names a model whose time to answer a key is measured too.

#[cfg(unix)]
#[path = "../tests/support/mod.rs"]
mod support;

#[cfg(unix)]
fn main() {
    use std::time::{Duration, Instant};

    use support::{FRAME_END, KITTY, Link, PLAIN, RIGHT, SIXEL, Terminal, count, size};

    let start = |input: &str, link: Link| {
        Terminal::start(&format!("COLORTERM=truecolor exec $clipspace {input}"), size(160, 48), link)
    };
    let next_frame = |terminal: &mut Terminal| {
        let (from, since) = (terminal.received.len(), Instant::now());
        terminal.until("a frame", |terminal| count(&terminal.received[from..], FRAME_END) > 0).last_delivery
            - since
    };
    let report = |what: &str, mut times: Vec<Duration>| {
        times.sort();
        println!("{what}: median {:.1?}, longest {:.1?}", times[times.len() / 2], times[times.len() - 1]);
    };

    report("start to first frame", (0..21).map(|_| next_frame(&mut start("", Link::LOCAL))).collect());

    let inputs = ["cubes".to_owned()].into_iter().chain(std::env::var("CLIPSPACE_BENCH_MODEL"));
    for input in inputs {
        let mut terminal = start(&input, Link::LOCAL);
        // A large model is shown before it is prepared, and the vertex table comes after.
        for (stage, words) in [
            ("at first", "q quit"),
            ("once prepared", if input == "cubes" { "Clip space" } else { " Info " }),
        ] {
            let before = terminal.shows(words).settle().received.len();
            let times =
                (0..72).map(|_| next_frame(terminal.pump(Duration::from_millis(20)).send(RIGHT))).collect();
            let bytes = (terminal.settle().received.len() - before) / 72;
            report(&format!("{input} {stage}, {bytes} bytes a key, key to frame"), times);
        }
    }

    let links = [(16e3, 0), (16e3, 200), (1e6, 300)].map(|link| ("cubes", PLAIN, link));
    let images = [("shapes --graphics kitty", KITTY), ("shapes --graphics sixel", SIXEL)];
    let images =
        images.into_iter().flat_map(|(input, answers)| [1e5, 1e6].map(|speed| (input, answers, (speed, 0))));
    for (input, answers, (bytes_a_second, round_trip)) in links.into_iter().chain(images) {
        let round_trip = Duration::from_millis(round_trip);
        let mut terminal = start(input, Link { bytes_a_second, round_trip, answers, ..Link::LOCAL });
        let from = terminal.shows("q quit").pump(Duration::from_secs(3)).received.len();
        let frames = count(&terminal.hold(RIGHT, 3).received[from..], FRAME_END);
        let released = Instant::now();
        let settling =
            terminal.pump(Duration::from_secs(2)).settle().last_delivery.saturating_duration_since(released);
        println!(
            "{input}, {bytes_a_second} B/s, round trip {round_trip:?}: {frames} frames, settled after {settling:.2?}"
        );
    }
}

#[cfg(not(unix))]
fn main() {}
