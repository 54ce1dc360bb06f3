//! The `[backlight]` section.

use std::collections::BTreeMap;

use super::{
    Wiring,
    boards::Board,
    document::Document,
    i2c::{self, BitUse},
    lines::{LineId, NamedLines},
};
use crate::{
    bus::{
        backpack::{Backpack, Bit},
        led::Led,
    },
    failure::{Refusal, refuse},
    screen::{Backlight, Colour},
    text::parse_integer,
};

/// The key for each colour's switch. A backlight of one colour counts as white.
const KEYS: [(&str, Colour); 5] = [
    ("white", Colour::White),
    ("red", Colour::Red),
    ("green", Colour::Green),
    ("blue", Colour::Blue),
    ("line", Colour::White),
];

/// What switches the backlight.
#[derive(Debug)]
pub enum BacklightWiring {
    Gpio(Switches<LineId>),
    /// Spare pins of the backpack's expander.
    Expander(Switches<Bit>),
    Led(Led),
}

impl BacklightWiring {
    pub(super) fn ensure_possible(&self, backlight: &Backlight) -> Result<(), Refusal> {
        let wired: Vec<&Colour> = match self {
            Self::Gpio(switches) => switches.by_colour.keys().collect(),
            Self::Expander(switches) => switches.by_colour.keys().collect(),
            Self::Led(_) => Vec::new(),
        };
        match backlight {
            Backlight::Percent(_) if !matches!(self, Self::Led(_)) => refuse!(
                "a line is only on or off; to dim, set `led` under [backlight] to a kernel LED device"
            ),
            Backlight::Colours(colours) => {
                for colour in colours {
                    if *colour != Colour::White && !wired.contains(&colour) {
                        refuse!(
                            "the backlight has no {0}; add `{0}` under [backlight]",
                            colour.name()
                        );
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

/// The line or the bit that switches each colour on and off.
#[derive(Clone, Debug)]
pub struct Switches<Switch> {
    pub by_colour: BTreeMap<Colour, Switch>,
    pub active_low: bool,
}

impl<Switch: Clone> Switches<Switch> {
    /// Each switch, and whether it is high for `backlight`.
    pub fn levels(&self, backlight: &Backlight) -> Vec<(Switch, bool)> {
        let has_white = self.by_colour.contains_key(&Colour::White);
        let mut levels = Vec::new();
        for (&colour, switch) in &self.by_colour {
            levels.push((switch.clone(), backlight.lights(colour, has_white) != self.active_low));
        }
        levels
    }

    pub fn map<Other>(&self, convert: impl Fn(Switch) -> Other) -> Switches<Other> {
        let mut by_colour = BTreeMap::new();
        for (&colour, switch) in &self.by_colour {
            by_colour.insert(colour, convert(switch.clone()));
        }
        Switches { by_colour, active_low: self.active_low }
    }
}

pub fn read(
    document: &mut Document<'_>,
    lines: &mut NamedLines,
    wiring: Option<&Wiring>,
) -> Option<BacklightWiring> {
    let active_low = document.flag("backlight", "active_low").unwrap_or(false);
    let keys: Vec<_> = KEYS.into_iter().filter(|(key, _)| document.has("backlight", key)).collect();
    let has_led = document.has("backlight", "led");
    if (has_led && !keys.is_empty()) || (document.has("backlight", "line") && keys.len() > 1) {
        document.reject("backlight", "", "give `line`, or colours, or `led`, and not a mix");
    }

    // Beside a backpack a plain number is a bit of the expander, and a GPIO line needs its name.
    let mut are_numbers = true;
    for (key, _) in &keys {
        are_numbers &= parse_integer(&document.entry("backlight", key)?.text).is_some();
    }
    let mut bits = BTreeMap::new();
    if let Some(Wiring::I2c(i2c)) = wiring {
        let keys = if are_numbers { &keys[..] } else { &[] };
        bits = read_bits(document, keys, &i2c.backpack);
    }

    if has_led {
        return document.value("backlight", "led", led).map(BacklightWiring::Led);
    }
    if are_numbers && !bits.is_empty() {
        return Some(BacklightWiring::Expander(Switches { by_colour: bits, active_low }));
    }
    if keys.is_empty() || (are_numbers && matches!(wiring, Some(Wiring::I2c(_)))) {
        return None;
    }
    let mut by_colour = BTreeMap::new();
    for (key, colour) in keys {
        by_colour.extend(lines.read(document, "backlight", key).map(|line| (colour, line)));
    }
    Some(BacklightWiring::Gpio(Switches { by_colour, active_low }))
}

fn led(name: &str) -> Result<Led, &'static str> {
    if name.is_empty() { Err("give a name from /sys/class/leds") } else { Ok(Led::named(name)) }
}

fn read_bits(
    document: &mut Document<'_>,
    keys: &[(&'static str, Colour)],
    backpack: &Backpack,
) -> BTreeMap<Colour, Bit> {
    let mut bits = BTreeMap::new();
    let mut uses = Vec::new();
    for &(key, colour) in keys {
        if let Some(bit) = document.value("backlight", key, i2c::bit) {
            bits.insert(colour, bit);
            uses.push(BitUse { section: "backlight", key, bit });
        }
    }
    i2c::check_duplicates(document, backpack, uses);
    if keys.is_empty() {
        bits.extend(usual_bit(backpack).map(|bit| (Colour::White, bit)));
    }
    bits
}

/// The bit that most boards use or, if the panel has that one, the only bit left.
fn usual_bit(backpack: &Backpack) -> Option<Bit> {
    let mut spare: Vec<Bit> = (0..8).filter_map(Bit::new).collect();
    spare.retain(|bit| backpack.pinout.iter().all(|(_, used)| used != bit));
    let usual = Bit::new(Board::usual_with(backpack.expander).backlight)?;
    match spare[..] {
        [only] => Some(only),
        _ if spare.contains(&usual) => Some(usual),
        _ => None,
    }
}
