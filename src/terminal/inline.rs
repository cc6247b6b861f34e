//! Images that are printed among the shell's lines, as `render` prints them.

use std::io::{self, Write};
use std::thread;
use std::time::{Duration, Instant};

use ratatui::layout::{Position, Rect};

use super::capabilities::{Capabilities, Graphics};
use super::device::{Device, Protocol};
use super::listener;
use crate::pixels::Image;
use crate::pixels::kitty::{self, Place, Placement};

/// How long to wait for answers, from a terminal on this machine and from one over SSH. One that
/// came any later would be typed into the shell.
const LOCAL_WAIT: Duration = Duration::from_millis(600);
const SSH_WAIT: Duration = Duration::from_secs(2);
/// How long tmux needs to move the real cursor.
const RELAY_TIME: Duration = Duration::from_millis(60);

const SAVE_CURSOR: &str = "\x1b7";
const RESTORE_CURSOR: &str = "\x1b8";

/// Asks the terminal about images, and perhaps about `colors`, and waits for its answers.
pub(crate) fn ask(capabilities: &mut Capabilities, graphics: Graphics, colors: bool) -> io::Result<()> {
    if !(colors || capabilities.is_worth_asking(graphics)) || capabilities.environment.is_dumb() {
        return Ok(());
    }
    let questions = capabilities.questions(graphics, false, colors);
    let deadline = Instant::now() + if capabilities.environment.over_ssh { SSH_WAIT } else { LOCAL_WAIT };
    listener::ask(&questions, deadline, |answer| {
        capabilities.learn(answer);
        capabilities.complete
    })
}

/// Prints images of one size, each in the place of the last, and leaves the cursor under them.
/// They are stretched over `cells` if those are given, and each is shown for at least its duration.
pub(crate) fn print(
    images: impl ExactSizeIterator<Item = io::Result<(Image, Duration)>>,
    device: &Device,
    cells: Option<[usize; 2]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let count = images.len();
    let id = kitty::first_id();
    let mut due = Instant::now();
    for (index, image) in images.enumerate() {
        let (image, duration) = image?;
        let image_size = [image.width, image.height];
        let [columns, rows] =
            cells.unwrap_or([0, 1].map(|axis| image_size[axis].div_ceil(device.cell[axis].into())));
        let area = Rect::new(0, 0, columns as u16, rows as u16);
        if count == 1 && !device.is_relayed() && device.divide(area).count() == 1 {
            out.write_all(&match device.protocol {
                Protocol::Kitty => device.whole(&image, None, &Placement::new(Place::Inline, cells)),
                _ => device.tiles(&image, None, cells, &[area], |_| String::new()),
            })?;
            return writeln!(out);
        }
        if index == 0 && !device.is_virtual() {
            // Room is made first, because a saved place does not move when the screen scrolls.
            write!(out, "\r{}\x1b[{rows}A", "\n".repeat(rows))?;
            out.flush()?;
            thread::sleep(RELAY_TIME * device.is_relayed().into());
            out.write_all(&device.relay(SAVE_CURSOR.as_bytes()))?;
        }
        let turn = index as u32 % 2;
        let bytes = match device.protocol {
            _ if device.is_virtual() => {
                device.whole(&image, None, &Placement::new(Place::Virtual(id), Some([columns, rows])))
            }
            Protocol::Kitty => {
                let placement = Placement::new(Place::Over(id + turn), cells);
                [device.whole(&image, None, &placement), kitty::delete(id + 1 - turn)].concat()
            }
            _ => device.tiles(&image, None, cells, &[area], travel),
        };
        thread::sleep(due.saturating_duration_since(Instant::now()));
        due = Instant::now() + duration;
        out.write_all(&bytes)?;
        if index == 0 && device.is_virtual() {
            placeholders(id, area, out)?;
        }
        if index + 1 == count && !device.is_virtual() {
            out.write_all(&device.relay(RESTORE_CURSOR.as_bytes()))?;
            write!(out, "\x1b[{rows}B")?;
        }
        out.flush()?;
    }
    Ok(())
}

fn travel(Position { x, y }: Position) -> String {
    // A step of none would be taken for a step of one.
    let step = |count: u16, direction: char| {
        if count > 0 { format!("\x1b[{count}{direction}") } else { String::new() }
    };
    format!("{RESTORE_CURSOR}{}{}", step(y, 'B'), step(x, 'C'))
}

fn placeholders(id: u32, area: Rect, out: &mut dyn Write) -> io::Result<()> {
    for row in 0..area.height {
        let (first, color) = kitty::placeholder(id, Some([0, row]));
        let rest = kitty::placeholder(id, None).0.repeat(usize::from(area.width) - 1);
        writeln!(out, "\x1b[38;5;{color}m{first}{rest}\x1b[m")?;
    }
    Ok(())
}
