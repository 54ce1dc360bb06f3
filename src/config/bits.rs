//! The bits of an expander: how they are written, and that each has one use.

use super::document::Document;
use crate::{
    bus::i2c::{Bit, Expander},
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

/// `B3` or `GPB3`, on an expander with two ports. `PB3` is an Allwinner's line.
pub fn by_port(text: &str, expander: Expander) -> Option<Bit> {
    let name = text.trim().to_uppercase();
    match (expander, name.strip_prefix("GP").unwrap_or(&name).as_bytes()) {
        (Expander::Mcp23017, &[port @ b'A'..=b'B', digit @ b'0'..=b'7']) => {
            expander.bit(u32::from((port - b'A') * 8 + (digit - b'0')))
        }
        _ => None,
    }
}

/// The bits that have been given a use, each with the section and the key that gives it.
#[derive(Default)]
pub struct UsedBits(Vec<(&'static str, String, Bit)>);

impl UsedBits {
    pub fn contains(&self, bit: Bit) -> bool {
        self.0.iter().any(|&(.., used)| used == bit)
    }

    /// Notes a mistake if the bit has a use already.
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
