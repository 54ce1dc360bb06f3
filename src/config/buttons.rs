//! Reads the `[buttons]` section.

use super::{
    I2cWiring,
    bits::{self, UsedBits},
    document::Document,
    lines::{LineId, NamedLines},
};
use crate::{
    hardware::bus::i2c::{Bit, Expander, I2cChip},
    sys::failure::excerpt,
    text::parse_integer,
};

/// The input that a button pulls to ground when pressed: a GPIO line of the host, or a bit (a GPIO)
/// of the I2C expander.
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

/// Returns the buttons in the config, followed by the I2C board's built-in buttons. A built-in
/// button is left out if the config uses its name or its bit.
pub fn read(
    document: &mut Document<'_>,
    lines: &mut NamedLines,
    used: &mut UsedBits,
    i2c: Option<&I2cWiring>,
) -> Vec<Button> {
    // Only an MCP expander can have buttons. A PCF8574 has no spare bit, and every update of the
    // display would drive the button's bit.
    let expander = match i2c.map(I2cWiring::chip) {
        Some(I2cChip::Expander(expander)) if expander.is_mcp() => Some(expander),
        _ => None,
    };
    let mut buttons = Vec::new();
    for name in document.keys("buttons") {
        // A button's name is printed as one line of output, so it must not be blank or contain
        // control characters.
        if name.trim().is_empty() || name.contains(char::is_control) {
            let message =
                format!("a button cannot be called {}; give it a word as its name", excerpt(&name));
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

/// Parses `text` as a bit of the expander. Returns `None` for anything else, including a number
/// beyond the expander's range, and the caller then reads the text as a GPIO line.
fn bit(text: &str, expander: Expander) -> Option<Bit> {
    match parse_integer(text) {
        Some(number) => expander.bit(number),
        None => bits::by_port(text, expander),
    }
}
