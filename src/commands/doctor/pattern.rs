//! Test screens, for what only an eye can check.

use std::{
    io::{self, IsTerminal},
    os::fd::AsFd,
    time::Duration,
};

use anyhow::Result;

use crate::{
    console,
    hd44780::Size,
    panel::Link,
    runner::Session,
    screen::{Area, Region, Screen, Writer},
    signals,
    text::{Charset, Page, Stream},
    uptime::Uptime,
    wait,
};

/// How long each screen stands when nobody is there to press Enter.
const PAUSE: Duration = Duration::from_secs(3);

struct Pattern {
    /// With the escapes of `print -e`.
    text: String,
    explanation: String,
}

fn patterns(size: Size) -> [Pattern; 3] {
    let cols = size.cols();
    let rows = size.rows();
    [
        Pattern {
            text: format!("{}\n", "█".repeat(cols / 2) + &"A".repeat(cols - cols / 2)).repeat(rows),
            explanation: "1. Contrast. Every row should have solid blocks on the left and a clear A in \
                          each cell on the right.\n   If all is blank or all is dark, turn the contrast \
                          trimmer (pin 3, V0)."
                .into(),
        },
        Pattern {
            text: (1..=rows).map(|row| ruler(row, cols)).collect(),
            explanation: format!(
                "2. Size and row order. The rows should count from 1 to {rows}, each from edge to edge, \
                 like this:\n     {}   If they are out of order, cut short or indented, correct `size`. \
                 If half of a 16x1 is blank, set split = true.",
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

fn ruler(row: usize, cols: usize) -> String {
    format!("{row}>{}<{row}\n", "-".repeat(cols - 4))
}

/// Puts the screen back afterwards, even if a signal ends the show.
pub fn show(session: &mut Session) -> Result<()> {
    signals::catch()?;
    let outcome = show_each(session);
    session.preview.is_hidden = true;
    outcome.and(session.frame(|_| Ok(())))
}

fn show_each(session: &mut Session) -> Result<()> {
    let size = session.panel.config.size();
    // Without the user's own glyphs, which could hide what the panel does.
    let charset = Charset { rom: session.panel.config.charset.rom.clone(), ..Charset::default() };
    for Pattern { text, explanation } in patterns(size) {
        let lines = Stream::lines_of(text.as_bytes(), true)?;
        let mut screen = Screen::blank(size);
        screen.write(Area::Region(Region::whole(size)), Writer::random(), &charset, |typesetter| {
            Page {
                rows: lines.iter().map(|line| typesetter.line(line)).collect(),
                ..Page::default()
            }
        });
        console::write(&format!("\n{explanation}\n"))?;
        session.transact(|transaction| transaction.overlay(&screen))?;
        session.preview.flush()?;

        // The simulator's drawings stay on stdout, so there is no need to pause for them.
        if io::stdin().is_terminal() {
            await_enter()?;
        } else if !matches!(session.panel.link, Link::Sim(_)) {
            pause()?;
        }
    }
    Ok(())
}

fn await_enter() -> Result<()> {
    console::write("Press Enter to go on.")?;
    while !wait::until(None, &[io::stdin().as_fd()])? {
        signals::check()?;
    }
    // Only that something was typed matters, not whether it was text.
    let _ = io::stdin().read_line(&mut String::new());
    Ok(())
}

fn pause() -> Result<()> {
    let end = Uptime::now() + PAUSE;
    while Uptime::now() < end {
        wait::until(Some(end), &[])?;
        signals::check()?;
    }
    Ok(())
}
