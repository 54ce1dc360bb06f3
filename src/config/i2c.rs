//! Reads the `[i2c]` section.

use std::{collections::BTreeMap, fmt, path::PathBuf};

use super::{
    bits::{self, UsedBits},
    boards::Board,
    document::Document,
    panel, pin_values,
};
use crate::{
    hardware::bus::{
        Pinout,
        backpack::Backpack,
        i2c::{Bit, Expander, I2cChip, Survey, Target},
    },
    hardware::hd44780::Pin,
    text::parse_integer,
};

const EXPANDERS: [(&str, Expander); 3] = [
    ("pcf8574", Expander::Pcf8574),
    ("mcp23008", Expander::Mcp23008),
    ("mcp23017", Expander::Mcp23017),
];

/// A panel on an I2C bus.
#[derive(Clone, Debug)]
pub struct I2cWiring {
    pub board: &'static Board,
    pub target: Target,
    pub receiver: Receiver,
}

/// What takes the panel's I2C messages.
#[derive(Clone, Debug, PartialEq)]
pub enum Receiver {
    Backpack(Backpack),
    Aip31068,
}

impl I2cWiring {
    /// Returns the wiring of `board` at `address` on the usual bus.
    pub fn of_board(board: &'static Board, address: u8) -> Self {
        let target = Target { bus: Target::USUAL_BUS.into(), address };
        Self {
            board,
            target,
            receiver: board.backpack().map_or(Receiver::Aip31068, Receiver::Backpack),
        }
    }

    /// Returns a message if `survey` shows that the chip is not the one that this wiring names.
    pub fn contradiction(&self, survey: &Survey) -> Option<String> {
        let found = survey.verdict_on(self.target.address)?.expander;
        let Board { name, description, .. } = Board::usual_with(found);
        (self.chip() != I2cChip::Expander(found)).then(|| {
            format!(
                "the config is for the {}, but the chip at {} reads as an {found}; if it is \
                 {description}, set board = \"{name}\" under [i2c], with no `expander`",
                self.chip(),
                self.target
            )
        })
    }

    pub fn chip(&self) -> I2cChip {
        match &self.receiver {
            Receiver::Backpack(backpack) => I2cChip::Expander(backpack.expander),
            Receiver::Aip31068 => I2cChip::Aip31068,
        }
    }
}

impl fmt::Display for I2cWiring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.chip(), self.target)
    }
}

pub fn read(document: &mut Document<'_>, used: &mut UsedBits) -> Option<I2cWiring> {
    let chosen = document.chip("i2c", "expander", &EXPANDERS);
    let board = board(document, chosen)?;
    let chip = match (board.chip, chosen) {
        (I2cChip::Expander(_), Some(chosen)) => I2cChip::Expander(chosen),
        (usual, _) => usual,
    };
    let bus = document.value("i2c", "bus", bus).unwrap_or(Target::USUAL_BUS.into());
    let address = document.value("i2c", "address", |text| address(text, chip));
    let target = Target { bus, address: address.unwrap_or(board.address) };

    let I2cChip::Expander(expander) = chip else {
        reject_expander_keys(document, board);
        return Some(I2cWiring { board, target, receiver: Receiver::Aip31068 });
    };
    let bits = pin_bits(document, board, expander);
    for (pin, &bit) in &bits {
        used.claim(document, "i2c", pin.key(), bit);
    }
    // Reading is allowed by default if R/W is wired. The panel drives only the expander's pins and
    // not the host's, so a read is safe.
    let has_rw = bits.contains_key(&Pin::Rw);
    let may_read = panel::reads(document, "i2c", has_rw).unwrap_or(has_rw);
    let backpack = Backpack { expander, pinout: Pinout::new(bits)?, may_read };
    Some(I2cWiring { board, target, receiver: Receiver::Backpack(backpack) })
}

fn board(document: &mut Document<'_>, expander: Option<Expander>) -> Option<&'static Board> {
    if document.has("i2c", "board") {
        return document.value("i2c", "board", Board::named);
    }
    let has_own_bits = Pin::all().any(|pin| document.has("i2c", pin.key()));
    Some(match expander {
        Some(Expander::Mcp23017) if has_own_bits => Board::BARE_MCP23017,
        Some(expander) => Board::usual_with(expander),
        None => Board::USUAL,
    })
}

fn reject_expander_keys(document: &mut Document<'_>, board: &Board) {
    let name = board.name;
    for key in Pin::all().map(Pin::key).chain(["expander"]) {
        if document.has("i2c", key) {
            document.reject(
                "i2c",
                key,
                format!("a {name} board has no expander; take `{key}` out"),
            );
        }
    }
    if document.flag("i2c", "reads") == Some(true) {
        let message = format!("a read can lock a {name} board until power-off; take `reads` out");
        document.reject("i2c", "reads", message);
    }
}

/// Returns the expander bit for each pin of the panel: the one in the config if there is one, and
/// otherwise the board's default.
fn pin_bits(document: &mut Document<'_>, board: &Board, expander: Expander) -> BTreeMap<Pin, Bit> {
    let is_rw_grounded = pin_values::take_grounded_rw(document, "i2c");
    if expander.width() == 1 {
        pin_values::check_masks(document);
    }
    let mut bits = BTreeMap::new();
    for &(pin, number) in board.pins {
        if let Some(bit) = expander.bit(number) {
            bits.insert(pin, bit);
        } else if pin != Pin::Rw && !document.has("i2c", pin.key()) {
            let message = format!(
                "the {} board uses bits that the {expander} does not have; take `expander` out",
                board.name
            );
            document.reject("i2c", "expander", message);
        }
    }
    for pin in Pin::all() {
        if let Some(bit) = document.value("i2c", pin.key(), |text| bits::parse(text, expander)) {
            bits.insert(pin, bit);
        }
    }
    // Drop the default bit for R/W if the config says that R/W is grounded, or uses that bit for
    // something else. In the second case R/W must be tied to ground too.
    if !document.has("i2c", "rw") {
        if let Some(rw) = bits.remove(&Pin::Rw) {
            let is_taken =
                bits.values().any(|&bit| bit == rw) || is_backlight_on(document, rw, expander);
            if !is_rw_grounded && !is_taken {
                bits.insert(Pin::Rw, rw);
            }
        }
    }
    bits
}

fn is_backlight_on(document: &Document<'_>, bit: Bit, expander: Expander) -> bool {
    let Some(section) = document.section("backlight") else { return false };
    let mut entries = section.entries.iter();
    entries.any(|(key, entry)| key != "active_low" && bits::parse(&entry.text, expander) == Ok(bit))
}

fn bus(text: &str) -> Result<PathBuf, &'static str> {
    let name = text.to_lowercase();
    match parse_integer(name.trim_start_matches("/dev/").trim_start_matches("i2c-")) {
        Some(number) => Ok(Target::bus_numbered(number)),
        None if text.starts_with('/') => Ok(text.into()),
        None => Err("give a number, or a path such as \"/dev/i2c-1\""),
    }
}

/// Parses an I2C address. Only the addresses that the configured chip can have are accepted,
/// because writing to a different kind of chip could harm it.
fn address(text: &str, chip: I2cChip) -> Result<u8, String> {
    let number = parse_integer(text);
    if let Some(address) = possible_address(number, chip) {
        return Ok(address);
    }
    let as_hex = u32::from_str_radix(text, 16).ok();
    let without_direction_bit = number.map(|number| number / 2);
    for reading in [as_hex, without_direction_bit] {
        if let Some(meant) = possible_address(reading, chip) {
            return Err(format!("did you mean {meant:#04x}?"));
        }
    }
    let mut ranges = Vec::new();
    for range in chip.addresses() {
        ranges.push(format!("{:#04x} to {:#04x}", range.start(), range.end()));
    }
    Err(format!("the {chip} has addresses {}", ranges.join(" and ")))
}

fn possible_address(number: Option<u32>, chip: I2cChip) -> Option<u8> {
    chip.each_address().find(|&address| number == Some(address.into()))
}
