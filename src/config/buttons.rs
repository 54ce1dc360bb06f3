//! Reads the `[buttons]` section.

use super::{
    I2cWiring,
    bits::{self, UsedBits},
    document::{Document, canonical, parse_flag},
    lines::{LineId, NamedLines},
};
use crate::{
    hardware::bus::gpio::Bias,
    hardware::bus::i2c::{Bit, Expander, I2cChip},
    sys::failure::excerpt,
    text::parse_integer,
};

/// The input that a button pulls against its bias when pressed: a GPIO line of the host, or a bit (a
/// GPIO) of the I2C expander, which has only pull-ups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    Line(LineId, Bias),
    Bit(Bit),
}

#[derive(Debug)]
pub struct Button {
    pub name: String,
    pub contact: Contact,
}

impl Button {
    /// Returns advice if the button's name suggests that it was meant as a setting.
    pub fn advice_on_name(&self) -> Option<&'static str> {
        match canonical(&self.name).as_str() {
            "active_low" => Some("for the setting, write true or false"),
            "edges" => Some("the setting belongs under [knobs]"),
            "debounce" => Some("lcd debounces every button by itself, so take the key out"),
            _ => None,
        }
    }
}

/// Returns the buttons in the config, followed by the I2C board's built-in buttons. A built-in
/// button is left out if the config uses its name or its bit.
pub fn read(
    document: &mut Document<'_>,
    lines: &mut NamedLines,
    used: &mut UsedBits,
    i2c: Option<&I2cWiring>,
) -> Vec<Button> {
    let expander = expander_with_inputs(i2c);
    let bias = take_bias(document);
    let mut buttons = Vec::new();
    for name in document.keys("buttons") {
        check_name(document, "buttons", &name);
        let text = document.entry("buttons", &name).map_or("", |entry| &entry.text);
        let items: Vec<&str> = text.trim().lines().collect();
        if items.len() > 1 {
            let list = excerpt(&format!("[{}]", items.join(", ")));
            let advice = "give it one value, not a list, or put a knob under [knobs]";
            document.reject("buttons", &name, format!("{name} cannot be {list}; {advice}"));
        } else if let Some(bit) = expander.and_then(|expander| bit(text, expander)) {
            used.claim(document, "buttons", &name, bit);
            buttons.push(Button { name, contact: Contact::Bit(bit) });
        } else if let Some(line) = lines.read(document, "buttons", &name) {
            buttons.push(Button { name, contact: Contact::Line(line, bias) });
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

/// Only an MCP expander can have buttons. A PCF8574 has no spare bit, and every update of the
/// display would drive the button's bit.
pub fn expander_with_inputs(i2c: Option<&I2cWiring>) -> Option<Expander> {
    match i2c?.chip() {
        I2cChip::Expander(expander) if expander.is_mcp() => Some(expander),
        _ => None,
    }
}

/// Reads `active_low`, and removes it. With a number or the name of a line, it is a button.
fn take_bias(document: &mut Document<'_>) -> Bias {
    let mut bias = Bias::PullUp;
    for key in document.keys("buttons").iter().filter(|key| canonical(key) == "active_low") {
        let text = document.entry("buttons", key).map_or("", |entry| entry.text.trim());
        if let (Some(is_active_low), None) = (parse_flag(text), parse_integer(text)) {
            bias = if is_active_low { Bias::PullUp } else { Bias::PullDown };
            document.replace("buttons", key, None);
        }
    }
    bias
}

/// A name is printed as one line of output, so it must not be blank or contain control characters.
pub fn check_name(document: &mut Document<'_>, section: &str, name: &str) {
    if name.trim().is_empty() || name.contains(char::is_control) {
        let (thing, shown) = (section.trim_end_matches('s'), excerpt(name));
        let message = format!("a {thing} cannot be called {shown}; give it a word as its name");
        document.reject(section, name, message);
    }
}

/// Parses `text` as a bit of the expander. Returns `None` for anything else, including a number
/// beyond the expander's range, and the caller then reads the text as a GPIO line.
pub fn bit(text: &str, expander: Expander) -> Option<Bit> {
    match parse_integer(text) {
        Some(number) => expander.bit(number),
        None => bits::by_port(text, expander),
    }
}
