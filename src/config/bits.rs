//! Parses the names of an I2C expander's GPIOs, which are called *bits*, and checks that the config
//! does not use a bit twice.

use super::document::Document;
use crate::{
    hardware::bus::i2c::{Bit, Expander},
    text::parse_integer,
};

pub fn parse(text: &str, expander: Expander) -> Result<Bit, &'static str> {
    let number = parse_integer(text.trim().trim_start_matches(['g', 'G', 'p', 'P']));
    let bit = number.and_then(|number| expander.bit(number)).or(by_port(text, expander));
    bit.ok_or(match expander {
        Expander::Mcp23017 => "give a bit of the expander, from 0 to 15 or \"A0\" to \"B7\"",
        _ => "give a bit of the expander, from 0 to 7",
    })
}

/// Parses a port name such as `B3` or `GPB3`, which only the two-port MCP23017 has. `PB3` is not
/// accepted, because that is the name of a host GPIO line on Allwinner boards.
pub fn by_port(text: &str, expander: Expander) -> Option<Bit> {
    let name = text.trim().to_uppercase();
    match (expander, name.strip_prefix("GP").unwrap_or(&name).as_bytes()) {
        (Expander::Mcp23017, &[port @ b'A'..=b'B', digit @ b'0'..=b'7']) => {
            expander.bit(u32::from((port - b'A') * 8 + (digit - b'0')))
        }
        _ => None,
    }
}

/// The bits that are already assigned, each with the config section and key that assigned it.
#[derive(Default)]
pub struct UsedBits(Vec<(&'static str, String, Bit)>);

impl UsedBits {
    pub fn contains(&self, bit: Bit) -> bool {
        self.0.iter().any(|&(.., used)| used == bit)
    }

    /// Assigns `bit` to `key`, and records a mistake if the bit is already assigned.
    pub fn claim(
        &mut self,
        document: &mut Document<'_>,
        section: &'static str,
        key: &str,
        bit: Bit,
    ) {
        if let Some((first_section, first_key, _)) = self.0.iter().find(|&&(.., used)| used == bit)
        {
            let message = format!(
                "{first_key} and {key} are both on bit {}; give each its own",
                bit.number()
            );
            if document.has(section, key) {
                document.reject(section, key, message);
            } else {
                document.reject(first_section, first_key, message);
            }
        }
        self.0.push((section, key.into(), bit));
    }
}
