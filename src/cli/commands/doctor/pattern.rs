//! The test screens of `lcd doctor --pattern`. They let the user check by eye what software cannot:
//! the contrast, the size of the panel, and which character ROM it has.

use std::{
    io::{self, IsTerminal},
    os::fd::AsFd,
    time::Duration,
};

use anyhow::Result;

use crate::{
    config::{Config, Wiring},
    hardware::bus::i2c::I2cChip,
    hardware::hd44780::{Header, Terminal},
    panel::Link,
    runner::Session,
    screen::{Area, Region},
    sys::{console, signals, uptime::Uptime, wait},
    text::{Block, Stream},
};

/// How long each test screen is shown when stdin is not a terminal, and so nobody can press Enter.
const PAUSE: Duration = Duration::from_secs(3);
/// How long a test screen lasts unless it is renewed, which happens every `RENEWAL`.
///
/// A test screen is shown as a notice, a temporary overlay like that of `print --for`, so that a
/// running `lcd watch` draws underneath it. The time is short for two reasons: where notices
/// overlap, the shortest one is on top, and a short one disappears soon if this process is killed.
const NOTICE_TIME: Duration = Duration::from_secs(2);
const RENEWAL: Duration = Duration::from_millis(500);

struct Pattern {
    /// The text to show, which may contain the backslash escapes of `lcd print -e`.
    text: String,
    explanation: String,
}

fn patterns(config: &Config) -> [Pattern; 3] {
    let cols = config.size().cols();
    let rows = config.size().rows();
    [
        Pattern {
            text: format!(
                "{}{}\n",
                "█".repeat(cols / 2),
                as_rom_codes(&"A".repeat(cols - cols / 2))
            )
            .repeat(rows),
            explanation: format!(
                "1. Contrast. Every row should have solid blocks on the left and a clear A in \
                 each cell on the right.\n   If all is blank or all is dark, {}.",
                contrast_advice(config)
            ),
        },
        Pattern {
            text: (1..=rows).map(|row| as_rom_codes(&ruler(row, cols)) + "\n").collect(),
            explanation: format!(
                "2. Size and row order. The rows should count from 1 to {rows}, each from edge to \
                 edge, like this:\n     {}\n   If they are out of order, cut short or indented, \
                 correct `size`. If half of a 16x1 is blank, set split = true.",
                ruler(1, cols)
            ),
        },
        Pattern {
            text: r"\xDF \xA0 \x5C\x7E".into(),
            explanation: "3. ROM. The first character tells what `rom` should be:\n     \
                          °  a00      ß  a02      α  st0b      ·  cyrillic\n   \
                          If the second is the Hebrew letter alef, it is hebrew."
                .into(),
        },
    ]
}

pub fn contrast_advice(config: &Config) -> String {
    let pin = Header::of(config.profile.geometry).describe(Terminal::Contrast);
    match &config.wiring {
        Wiring::Gpio(_) | Wiring::Unwired => format!("turn the contrast trimmer ({pin}, V0)"),
        Wiring::I2c(i2c) if i2c.chip() != I2cChip::Aip31068 => {
            format!("turn the contrast trimmer on the backpack (it sets {pin}, V0)")
        }
        Wiring::I2c(_) => "check the module's supply voltage".into(),
    }
}

fn ruler(row: usize, cols: usize) -> String {
    format!("{row}>{}<{row}", "-".repeat(cols - 4))
}

/// Writes ASCII text as `\xNN` escapes, so that the user's own glyphs cannot replace it.
fn as_rom_codes(text: &str) -> String {
    let mut escapes = String::new();
    for byte in text.bytes() {
        escapes += &format!("\\x{byte:02X}");
    }
    escapes
}

/// Shows each test screen in turn, and restores the screen afterwards, even after a signal.
pub fn show(session: &mut Session) -> Result<()> {
    signals::catch()?;
    let was_off = session.transact(|transaction| Ok(!transaction.record.base.is_on))?;
    let outcome = show_each(session);
    session.preview.is_hidden = true;
    outcome.and(session.frame(|canvas| {
        canvas.remove_notice();
        if was_off {
            canvas.base().is_on = false;
        }
        Ok(())
    }))
}

fn show_each(session: &mut Session) -> Result<()> {
    for Pattern { text, explanation } in patterns(&session.panel.config) {
        let lines = Stream::lines_of(text.as_bytes(), true)?;
        console::write(&format!("\n{explanation}\n"))?;
        session.preview.is_hidden = false;
        post(session, &lines)?;
        session.preview.flush()?;
        session.preview.is_hidden = true;

        if io::stdin().is_terminal() {
            console::write("Press Enter to go on.")?;
            hold(session, &lines, None)?;
            // Any input ends the wait, whether or not it is valid text.
            let _ = io::stdin().read_line(&mut String::new());
        } else if !matches!(session.panel.link, Link::Sim(_)) {
            // The simulator needs no pause, because its drawings stay on stdout.
            hold(session, &lines, Some(Uptime::now() + PAUSE))?;
        }
    }
    Ok(())
}

fn post(session: &mut Session, lines: &[String]) -> Result<()> {
    let area = Area::Region(Region::whole(session.panel.config.size()));
    session.frame(|canvas| {
        canvas.base().is_on = true;
        canvas.notice_time = Some(NOTICE_TIME);
        canvas.write(area, |typesetter| Block {
            rows: lines.iter().map(|line| typesetter.line(line)).collect(),
            ..Block::default()
        });
        Ok(())
    })
}

/// Keeps `lines` on the display until `end`, or until stdin is readable if `end` is `None`.
fn hold(session: &mut Session, lines: &[String], end: Option<Uptime>) -> Result<()> {
    let stdin = io::stdin();
    let files = if end.is_none() { vec![stdin.as_fd()] } else { Vec::new() };
    while end.is_none_or(|end| Uptime::now() < end) {
        if wait::until(Some(Uptime::now() + RENEWAL), &files)? {
            break;
        }
        post(session, lines)?;
    }
    Ok(())
}
