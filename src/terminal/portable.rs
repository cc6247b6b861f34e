//! Input where there are no Unix terminals or signals: crossterm's own reader, without pacing.

use std::io;
use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyModifiers};

use super::report::{Answer, Report};

pub(crate) const HEARS_REPLIES: bool = false;

pub(super) fn keyboard() -> io::Result<()> {
    Ok(())
}

pub(crate) fn catch_signals(_: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    Ok(())
}

pub(crate) fn defer_signals() -> io::Result<impl Fn() -> Option<i32>> {
    Ok(|| None)
}

pub(crate) fn listen(send: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name("keyboard".into()).spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            send(report(event));
        }
        send(Report::Terminate(1));
    })?;
    Ok(())
}

fn report(event: Event) -> Report {
    const ALT_GR: KeyModifiers = KeyModifiers::CONTROL.union(KeyModifiers::ALT);
    match event {
        // The size in the event is one too many each way.
        Event::Resize(..) => Report::Resized,
        // On many keyboards `[`, `]`, `{` and `}` need AltGr, which comes as Ctrl with Alt.
        Event::Key(mut key)
            if key.modifiers.contains(ALT_GR)
                && matches!(key.code, KeyCode::Char(letter) if !letter.is_ascii_alphabetic()) =>
        {
            key.modifiers -= ALT_GR;
            Report::Event(Event::Key(key))
        }
        event => Report::Event(event),
    }
}

pub(super) fn ask(_: &[u8], _: Instant, _: impl FnMut(Answer) -> bool) -> io::Result<()> {
    Ok(())
}

pub(crate) fn has_job_control() -> bool {
    false
}

pub(crate) fn signal_job_to_stop() {}

pub(crate) fn stop() {}

pub(crate) fn die(signal: i32) -> ! {
    std::process::exit(128 + signal)
}
