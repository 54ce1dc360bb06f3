//! The `[buttons]` section.

use super::{
    I2cWiring,
    bits::{self, UsedBits},
    document::Document,
    lines::{LineId, NamedLines},
};
use crate::{
    bus::i2c::{Bit, Expander},
    failure::excerpt,
    text::parse_integer,
};

/// What a button connects to ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    Line(LineId),
    Bit(Bit),
}

#[derive(Debug)]
pub struct Button {
    pub name: String,
    pub contact: Contact,
}

/// The config's buttons, and those of the board whose names and bits it leaves to them.
pub fn read(
    document: &mut Document<'_>,
    lines: &mut NamedLines,
    used: &mut UsedBits,
    i2c: Option<&I2cWiring>,
) -> Vec<Button> {
    // A PCF8574 has no bit to spare, and every frame would drive it.
    let expander = i2c.and_then(I2cWiring::expander).filter(|expander| expander.is_mcp());
    let mut buttons = Vec::new();
    for name in document.keys("buttons") {
        // A name is printed as one line.
        if name.trim().is_empty() || name.contains(char::is_control) {
            let message = format!("a button cannot be called {}; give it a word", excerpt(&name));
            document.reject("buttons", &name, message);
        }
        let text = document.entry("buttons", &name).map_or("", |entry| &entry.text);
        if let Some(bit) = expander.and_then(|expander| bit(text, expander)) {
            used.claim(document, "buttons", &name, bit);
            buttons.push(Button { name, contact: Contact::Bit(bit) });
        } else if let Some(line) = lines.read(document, "buttons", &name) {
            buttons.push(Button { name, contact: Contact::Line(line) });
        }
    }

    let (Some(i2c), Some(expander)) = (i2c, expander) else { return buttons };
    for &(name, number) in i2c.board.buttons {
        let is_moved = buttons.iter().any(|button| button.name.eq_ignore_ascii_case(name));
        let Some(bit) = expander.bit(number) else { continue };
        if !is_moved && !used.contains(bit) {
            buttons.push(Button { name: name.into(), contact: Contact::Bit(bit) });
        }
    }
    buttons
}

/// A number that the expander has no bit for is a GPIO line's.
fn bit(text: &str, expander: Expander) -> Option<Bit> {
    match parse_integer(text) {
        Some(number) => expander.bit(number),
        None => bits::by_port(text, expander),
    }
}
