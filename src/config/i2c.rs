//! The `[i2c]` section.

use std::{collections::BTreeMap, fmt, path::PathBuf};

use super::{boards::Board, document::Document, habits, panel};
use crate::{
    bus::{
        Pinout,
        backpack::{Backpack, Bit},
        i2c::{Expander, Target},
    },
    hd44780::Pin,
    text::parse_integer,
};

const EXPANDERS: [(&str, Expander); 2] =
    [("pcf8574", Expander::Pcf8574), ("mcp23008", Expander::Mcp23008)];

/// A panel on an I2C bus.
#[derive(Clone, Debug)]
pub struct I2cWiring {
    pub target: Target,
    pub backpack: Backpack,
}

impl fmt::Display for I2cWiring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.backpack.expander, self.target)
    }
}

pub fn read(document: &mut Document<'_>) -> Option<I2cWiring> {
    let expander = document.chip("i2c", "expander", &EXPANDERS).unwrap_or_default();
    let board = Board::usual_with(expander);
    let bus = document.value("i2c", "bus", bus).unwrap_or(Target::USUAL_BUS.into());
    let address = document.value("i2c", "address", |text| address(text, expander));
    let target = Target { bus, address: address.unwrap_or(board.address) };

    let bits = pin_bits(document, board);
    // The expander stands between the panel and the host, so reading is safe.
    let has_rw = bits.contains_key(&Pin::Rw);
    let may_read = panel::reads(document, "i2c", has_rw).unwrap_or(has_rw);
    Some(I2cWiring {
        target,
        backpack: Backpack { expander, pinout: Pinout::new(bits)?, may_read },
    })
}

/// The board's bits, with those of the config in their place.
fn pin_bits(document: &mut Document<'_>, board: &Board) -> BTreeMap<Pin, Bit> {
    let is_rw_grounded = habits::take_grounded_rw(document, "i2c");
    habits::check_masks(document);
    let mut bits = BTreeMap::new();
    for &(pin, number) in board.bits {
        bits.extend(Bit::new(number).map(|bit| (pin, bit)));
    }
    for pin in Pin::all() {
        if let Some(bit) = document.value("i2c", pin.key(), bit) {
            bits.insert(pin, bit);
        }
    }
    // A board that uses R/W's usual bit for something else has R/W on ground.
    if !document.has("i2c", "rw") {
        if let Some(rw) = bits.remove(&Pin::Rw) {
            if !is_rw_grounded
                && !bits.values().any(|&bit| bit == rw)
                && !is_backlight_on(document, rw)
            {
                bits.insert(Pin::Rw, rw);
            }
        }
    }
    bits
}

fn is_backlight_on(document: &Document<'_>, wanted: Bit) -> bool {
    let Some(section) = document.section("backlight") else { return false };
    section.entries.iter().any(|(key, entry)| key != "active_low" && bit(&entry.text) == Ok(wanted))
}

/// A key of the config that is given, or left to have, a bit of the expander.
pub struct BitUse<'a> {
    pub section: &'static str,
    pub key: &'a str,
    pub bit: Bit,
}

/// Notes each of `others` and of the panel's pins whose bit an earlier one has.
pub fn check_duplicates(document: &mut Document<'_>, backpack: &Backpack, others: Vec<BitUse<'_>>) {
    let mut pins: Vec<_> = backpack.pinout.iter().collect();
    pins.sort_by_key(|&(pin, _)| pin);
    let mut uses = Vec::new();
    for (pin, &bit) in pins {
        uses.push(BitUse { section: "i2c", key: pin.key(), bit });
    }
    uses.extend(others);
    for (index, second) in uses.iter().enumerate() {
        let Some(first) = uses[..index].iter().find(|first| first.bit == second.bit) else {
            continue;
        };
        let typed = if document.has(second.section, second.key) { second } else { first };
        let message = format!(
            "{} and {} are both on bit {}; give each its own",
            first.key,
            second.key,
            second.bit.number()
        );
        document.reject(typed.section, typed.key, message);
    }
}

fn bus(text: &str) -> Result<PathBuf, &'static str> {
    let name = text.to_lowercase();
    match parse_integer(name.trim_start_matches("/dev/").trim_start_matches("i2c-")) {
        Some(number) => Ok(format!("/dev/i2c-{number}").into()),
        None if text.starts_with('/') => Ok(text.into()),
        None => Err("give a number, or a path such as \"/dev/i2c-1\""),
    }
}

/// Writing to some other kind of chip could harm it, so only an expander's addresses will do.
fn address(text: &str, expander: Expander) -> Result<u8, String> {
    let number = parse_integer(text);
    if let Some(address) = possible_address(number, expander) {
        return Ok(address);
    }
    let as_hex = u32::from_str_radix(text, 16).ok();
    let without_direction_bit = number.map(|number| number / 2);
    for reading in [as_hex, without_direction_bit] {
        if let Some(meant) = possible_address(reading, expander) {
            return Err(format!("did you mean {meant:#04x}?"));
        }
    }
    let mut ranges = Vec::new();
    for range in expander.addresses() {
        ranges.push(format!("{:#04x} to {:#04x}", range.start(), range.end()));
    }
    Err(format!("the {expander} has addresses {}", ranges.join(" and ")))
}

fn possible_address(number: Option<u32>, expander: Expander) -> Option<u8> {
    let address = u8::try_from(number?).ok();
    address.filter(|address| expander.addresses().iter().any(|range| range.contains(address)))
}

pub fn bit(text: &str) -> Result<Bit, &'static str> {
    let number = parse_integer(text.trim().trim_start_matches(['g', 'G', 'p', 'P']));
    number.and_then(Bit::new).ok_or("give a bit of the expander, from 0 to 7")
}
