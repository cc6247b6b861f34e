//! Input where there are no Unix terminals or signals: crossterm's own reader, without pacing.

use std::io;

use super::Report;

pub(crate) const HEARS_REPLIES: bool = false;

pub(super) fn keyboard() -> io::Result<()> {
    Ok(())
}

pub(crate) fn catch_signals(_: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    Ok(())
}

pub(crate) fn listen(send: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name("keyboard".into()).spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            send(Report::Event(event));
        }
        send(Report::Terminate(1));
    })?;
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
