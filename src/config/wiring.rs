//! The sections that say how the panel is connected: `[gpio]` or `[i2c]`.

use std::{collections::BTreeMap, path::PathBuf};

use super::{
    Purpose,
    document::Document,
    wires::{WireId, Wires},
};
use crate::{
    bus::{
        Pinout,
        backpack::{Backpack, Bit},
        gpio::{Abi, ChipSpec},
        i2c::{Expander, Target},
    },
    hd44780::{Geometry, Pin},
    text::parse_integer,
};

#[derive(Debug)]
pub enum Wiring {
    Gpio(Gpio),
    I2c(Target, Backpack),
}

#[derive(Debug)]
pub struct Gpio {
    pub pinout: Pinout<WireId>,
    pub may_read: bool,
}

impl Wiring {
    pub fn may_read(&self) -> bool {
        match self {
            Self::Gpio(gpio) => gpio.may_read,
            Self::I2c(_, backpack) => backpack.may_read,
        }
    }

    /// Why `what` may not read from the panel, if it may not.
    pub fn why_unreadable(&self, what: &str) -> Option<String> {
        match self {
            Self::Gpio(Gpio { may_read: false, .. }) => Some(format!(
                "{what} reads from the panel, which puts its 5 V on the data lines and can destroy \
                 a 3.3 V board. If R/W is wired and the lines can take it (a level shifter, or a \
                 3.3 V panel), set `rw` and `reads = true` under [gpio]. `lcd doctor` needs neither"
            )),
            Self::I2c(_, Backpack { may_read: false, .. }) => Some(format!(
                "{what} reads from the panel, which puts its 5 V on the data lines. If R/W is wired \
                 to the expander, set `rw` and `reads = true` under [i2c]. `lcd doctor` needs neither"
            )),
            _ => None,
        }
    }
}

pub fn read(
    document: &mut Document<'_>,
    wires: &mut Wires,
    geometry: Option<Geometry>,
    purpose: Purpose,
) -> Option<Wiring> {
    let (section, wiring) = match (document.section("gpio"), document.section("i2c")) {
        (Some(_), None) => ("gpio", gpio(document, wires).map(Wiring::Gpio)),
        (None, Some(_)) => ("i2c", i2c(document)),
        (Some(_), Some(_)) => {
            document.object("i2c", "", "a panel is on [gpio] or on [i2c]; take one of them out");
            return gpio(document, wires).map(Wiring::Gpio);
        }
        (None, None) => {
            if matches!(purpose, Purpose::Hardware) {
                document.mistakes.add(None, "there is no [gpio] or [i2c]; `lcd config` shows both");
            }
            return None;
        }
    };
    match (geometry.map(Geometry::has_two_controllers), document.entry(section, "e2").is_some()) {
        (Some(true), false) => {
            document.object(section, "e2", "a panel this large has a second enable pin; add `e2`");
        }
        (Some(false), true) => {
            document.object(
                section,
                "e2",
                "only a 40x4 has `e2`; take it out, or correct the size",
            );
        }
        _ => {}
    }
    wiring
}

fn gpio(document: &mut Document<'_>, wires: &mut Wires) -> Option<Gpio> {
    let abis = [("auto", None), ("v1", Some(Abi::V1)), ("v2", Some(Abi::V2))];
    wires.abi = document.choice("gpio", "abi", &abis).flatten();
    wires.chip = document.value("gpio", "chip", |text| match text {
        "" => Err("give a path, a name such as \"gpiochip0\", a number or a label"),
        _ => Ok(ChipSpec::parse(text)),
    });
    let lines = Pin::all().filter_map(|pin| Some((pin, wires.read(document, "gpio", pin.key())?)));
    let lines = lines.collect();

    let missing = Pinout::<WireId>::missing(|pin| document.entry("gpio", pin.key()).is_some());
    for pin in missing {
        let is_low = Pin::DATA[..4].contains(&pin);
        let otherwise = if is_low { ", or take d0 to d3 out for a 4-bit bus" } else { "" };
        let message =
            format!("`{}` is missing; add the line that {pin} is on{otherwise}", pin.key());
        document.object("gpio", "", message);
    }
    let has_rw = document.entry("gpio", "rw").is_some();
    let may_read = reads(document, "gpio", has_rw).unwrap_or(false);
    Some(Gpio { pinout: Pinout::new(lines).ok()?, may_read })
}

fn reads(document: &mut Document<'_>, section: &str, has_rw: bool) -> Option<bool> {
    let reads = document.flag(section, "reads")?;
    if reads && !has_rw {
        document.object(section, "reads", "`reads` needs `rw`; add it, or take `reads` out");
    }
    Some(reads && has_rw)
}

fn i2c(document: &mut Document<'_>) -> Option<Wiring> {
    let expanders = [
        ("pcf8574", Expander::Pcf8574),
        ("pcf8574a", Expander::Pcf8574),
        ("mcp23008", Expander::Mcp23008),
    ];
    let expander = document.choice("i2c", "expander", &expanders).unwrap_or_default();
    let (usual_address, usual_rw, usual_bits) = match expander {
        Expander::Pcf8574 => (0x27, Bit::new(1), [0, 2, 4, 5, 6, 7]),
        Expander::Mcp23008 => (0x20, None, [1, 2, 3, 4, 5, 6]),
    };
    let bus = document.value("i2c", "bus", bus).unwrap_or_else(|| "/dev/i2c-1".into());
    let address = document.value("i2c", "address", |text| address(text, expander));

    let pins = [Pin::Rs, Pin::E, Pin::D4, Pin::D5, Pin::D6, Pin::D7];
    let usual = pins.into_iter().zip(usual_bits).filter_map(|(pin, at)| Some((pin, Bit::new(at)?)));
    let mut bits: BTreeMap<Pin, Bit> = usual.collect();
    bits.extend(Pin::all().filter_map(|pin| Some((pin, document.value("i2c", pin.key(), bit)?))));
    // A board that uses R/W's usual bit for something else has R/W on ground.
    let is_lamp = |bit: Bit| {
        let lamps = document.section("backlight").into_iter().flat_map(|it| &it.entries);
        lamps.filter(|(key, _)| *key != "active_low").any(|(_, it)| self::bit(&it.text) == Ok(bit))
    };
    if let Some(rw) = usual_rw.filter(|&rw| !bits.values().any(|&bit| bit == rw) && !is_lamp(rw)) {
        bits.entry(Pin::Rw).or_insert(rw);
    }
    for (pin, bit) in &bits {
        if let Some((other, _)) = bits.range(..pin).find(|(_, other)| *other == bit) {
            let (first, second, bit) = (other.key(), pin.key(), bit.number());
            let typed = if document.entry("i2c", second).is_some() { second } else { first };
            let message = format!("{first} and {second} are both on bit {bit}; give each its own");
            document.object("i2c", typed, message);
        }
    }

    // The expander stands between the panel and the host, so reading is safe.
    let has_rw = bits.contains_key(&Pin::Rw);
    let may_read = reads(document, "i2c", has_rw).unwrap_or(has_rw);
    let target = Target { bus, address: address.unwrap_or(usual_address) };
    Some(Wiring::I2c(target, Backpack { expander, pinout: Pinout::new(bits).ok()?, may_read }))
}

fn bus(text: &str) -> Result<PathBuf, &'static str> {
    match parse_integer(text.to_lowercase().trim_start_matches("/dev/").trim_start_matches("i2c-"))
    {
        Some(number) => Ok(format!("/dev/i2c-{number}").into()),
        None if text.starts_with('/') => Ok(text.into()),
        None => Err("give a number, or a path such as \"/dev/i2c-1\""),
    }
}

/// Writing to some other kind of chip could harm it, so only an expander's addresses will do.
fn address(text: &str, expander: Expander) -> Result<u8, String> {
    let possible = |number: Option<u32>| {
        let address = u8::try_from(number?).ok()?;
        expander.addresses().iter().any(|range| range.contains(&address)).then_some(address)
    };
    let as_hex = possible(u32::from_str_radix(text, 16).ok());
    let halved = possible(parse_integer(text).map(|with_direction_bit| with_direction_bit / 2));
    possible(parse_integer(text)).ok_or_else(|| match as_hex.or(halved) {
        Some(meant) => format!("did you mean {meant:#04x}?"),
        None => {
            let ranges = expander.addresses().iter();
            let ranges: Vec<_> =
                ranges.map(|it| format!("{:#04x} to {:#04x}", it.start(), it.end())).collect();
            format!("the {expander} has addresses {}", ranges.join(" and "))
        }
    })
}

pub fn bit(text: &str) -> Result<Bit, &'static str> {
    let number = parse_integer(text.trim().trim_start_matches(['g', 'G', 'p', 'P']));
    number.and_then(Bit::new).ok_or("give a bit of the expander, from 0 to 7")
}
