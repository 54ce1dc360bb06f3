//! Test screens, for what only an eye can check.

use std::{
    io::{self, IsTerminal},
    time::{Duration, Instant},
};

use anyhow::Result;

use crate::{
    commands::support::{Feed, Newest, Session, output},
    hd44780::Size,
    screen::{Cover, Region, Screen},
    signals,
    text::{Charset, Page, Stream},
};

/// How long each screen stands when nobody is there to press Enter.
const PAUSE: Duration = Duration::from_secs(3);

struct Pattern {
    /// With the escapes of `print -e`.
    text: String,
    explanation: String,
}

fn patterns(size: Size) -> [Pattern; 3] {
    let (cols, rows) = (size.cols(), size.rows());
    let ruler = |row| format!("{row}>{}<{row}\n", "-".repeat(cols - 4));
    [
        Pattern {
            text: format!("{}\n", "█".repeat(cols / 2) + &"A".repeat(cols - cols / 2)).repeat(rows),
            explanation: "1. Contrast. Every row should have solid blocks on the left and a clear A in \
                          each cell on the right.\n   If all is blank or all is dark, turn the contrast \
                          trimmer (pin 3, V0)."
                .into(),
        },
        Pattern {
            text: (1..=rows).map(ruler).collect(),
            explanation: format!(
                "2. Size and row order. The rows should count from 1 to {rows}, each from edge to edge, \
                 like this:\n     {}   If they are out of order, cut short or indented, correct `size`. \
                 If half of a 16x1 is blank, set split = true.",
                ruler(1)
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

pub fn show(session: &mut Session) -> Result<()> {
    session.borrow_glass(show_each, |session| {
        session.preview.is_hidden = true;
        session.repaint()
    })
}

fn show_each(session: &mut Session) -> Result<()> {
    let size = session.display.config.size();
    // Without the user's own glyphs, which could hide what the panel does.
    let charset = Charset { rom: session.display.config.charset.rom.clone(), ..Charset::default() };
    let keyboard = io::stdin()
        .is_terminal()
        .then(|| Feed::open(None, Stream::new(false), Newest::new(1), session));
    let keyboard = keyboard.transpose()?;

    for Pattern { text, explanation } in patterns(size) {
        let lines = Stream::lines_of(text.as_bytes(), true)?;
        output::write(&format!("\n{explanation}\n"))?;
        session.transact(|transaction| {
            let mut screen = Screen::blank(size);
            screen.write(
                Cover::Region(Region::whole(size)),
                transaction.writer(),
                &charset,
                |it| Page {
                    rows: lines.iter().map(|line| it.line(line)).collect(),
                    ..Page::default()
                },
            );
            transaction.overlay(&screen)
        })?;
        session.preview.flush()?;

        match &keyboard {
            Some(keyboard) => {
                output::write("Press Enter to go on.")?;
                signals::wait(None, || keyboard.has_news())?;
                keyboard.look(|_, _| ())?;
            }
            // The simulator's drawings stay on stdout, so there is nothing to wait for.
            None if session.display.link.simulator().is_some() => {}
            None => signals::wait(Some(Instant::now() + PAUSE), || false)?,
        }
    }
    Ok(())
}
