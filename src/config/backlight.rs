//! Reads the `[backlight]` section.

use std::collections::BTreeMap;

use super::{
    I2cWiring,
    bits::{self, UsedBits},
    boards::Board,
    document::Document,
    lines::{LineId, NamedLines},
};
use crate::{
    hardware::bus::{
        i2c::{BacklightChip, Bit, Expander, I2cChip},
        led::Led,
    },
    screen::{Backlight, Colour},
    sys::failure::{Refusal, refuse},
    text::parse_integer,
};

/// The config key that names each colour's switch. A single-colour backlight uses the key `line`,
/// and is treated as white.
const KEYS: [(&str, Colour); 5] = [
    ("white", Colour::White),
    ("red", Colour::Red),
    ("green", Colour::Green),
    ("blue", Colour::Blue),
    ("line", Colour::White),
];

/// The hardware that controls the backlight.
#[derive(Debug)]
pub enum BacklightWiring {
    Gpio(Switches<LineId>),
    /// Bits of the I2C expander that the panel itself does not use.
    Expander(Switches<Bit>),
    Led(Led),
    /// A separate LED driver chip on the same I2C bus as the panel.
    Chip(&'static BacklightChip),
}

impl BacklightWiring {
    pub(super) fn ensure_possible(&self, backlight: &Backlight) -> Result<(), Refusal> {
        let wired: Vec<&Colour> = match self {
            Self::Chip(chip) if chip.can_mix() => return Ok(()),
            Self::Gpio(switches) => switches.by_colour.keys().collect(),
            Self::Expander(switches) => switches.by_colour.keys().collect(),
            Self::Led(_) | Self::Chip(_) => Vec::new(),
        };
        for colour in Colour::PRIMARIES {
            // Check only the primary colours that the user asked for. Passing `true` for
            // `has_white` stops a plain `on` or `white` from requiring red, green and blue.
            if backlight.lights(colour, true) && !wired.contains(&&colour) {
                if let Self::Chip(_) = self {
                    refuse!("this board's backlight has one colour; give on, off or a percentage");
                }
                refuse!("the backlight has no {0}; add `{0}` under [backlight]", colour.name());
            }
        }
        match (self, backlight) {
            (Self::Led(_) | Self::Chip(_), _) => Ok(()),
            (_, Backlight::Percent(_)) => refuse!(
                "this backlight is only on or off; to dim, set `led` under [backlight] to a kernel \
                 LED device. A PWM pin becomes one through a `pwm-leds` node in the device tree"
            ),
            (_, Backlight::Rgb(rgb)) if rgb.iter().any(|level| (1..u8::MAX).contains(level)) => {
                refuse!(
                    "each colour of this backlight is only on or off; give colour names, such as `red green`"
                )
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
    pub fn lights(&self, colour: Colour, backlight: &Backlight) -> bool {
        backlight.lights(colour, self.by_colour.contains_key(&Colour::White))
    }

    /// Returns each switch with the level that produces `backlight`, where `true` means high.
    pub fn levels(&self, backlight: &Backlight) -> Vec<(Switch, bool)> {
        let mut levels = Vec::new();
        for (&colour, switch) in &self.by_colour {
            levels.push((switch.clone(), self.lights(colour, backlight) != self.active_low));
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
    used: &mut UsedBits,
    i2c: Option<&I2cWiring>,
) -> Option<BacklightWiring> {
    let active_low = document.flag("backlight", "active_low");
    let keys: Vec<_> = KEYS.into_iter().filter(|(key, _)| document.has("backlight", key)).collect();
    let has_led = document.has("backlight", "led");
    if (has_led && !keys.is_empty()) || (document.has("backlight", "line") && keys.len() > 1) {
        document.reject("backlight", "", "give `line`, or colours, or `led`, and not a mix");
    }
    if has_led {
        return document.value("backlight", "led", led).map(BacklightWiring::Led);
    }
    if let (Some(i2c), Some(I2cChip::Expander(expander))) = (i2c, i2c.map(I2cWiring::chip)) {
        if keys.iter().all(|(key, _)| is_bit(document, key, expander)) {
            let by_colour = read_bits(document, &keys, used, i2c.board, expander);
            if by_colour.is_empty() {
                return None;
            }
            let active_low = active_low.unwrap_or(i2c.board.active_low);
            return Some(BacklightWiring::Expander(Switches { by_colour, active_low }));
        }
    }
    if keys.is_empty() {
        return i2c?.board.backlight_chip.map(BacklightWiring::Chip);
    }
    let mut by_colour = BTreeMap::new();
    for (key, colour) in keys {
        by_colour.extend(lines.read(document, "backlight", key).map(|line| (colour, line)));
    }
    Some(BacklightWiring::Gpio(Switches { by_colour, active_low: active_low.unwrap_or(false) }))
}

fn led(name: &str) -> Result<Led, &'static str> {
    if name.is_empty() { Err("give a name from /sys/class/leds") } else { Ok(Led::named(name)) }
}

/// Whether the value of `key` names a bit of the expander. When the panel is on an expander, a
/// plain number means one of its bits, so a GPIO line of the host must be given by name.
fn is_bit(document: &Document<'_>, key: &str, expander: Expander) -> bool {
    document.entry("backlight", key).is_some_and(|entry| {
        parse_integer(&entry.text).is_some() || bits::by_port(&entry.text, expander).is_some()
    })
}

fn read_bits(
    document: &mut Document<'_>,
    keys: &[(&'static str, Colour)],
    used: &mut UsedBits,
    board: &Board,
    expander: Expander,
) -> BTreeMap<Colour, Bit> {
    let mut switches = BTreeMap::new();
    for &(key, colour) in keys {
        if let Some(bit) = document.value("backlight", key, |text| bits::parse(text, expander)) {
            used.claim(document, "backlight", key, bit);
            switches.insert(colour, bit);
        }
    }
    // On a board with several colours, a colour key overrides only that colour, and the others keep
    // the board's defaults. In every other case, the given keys replace the board's whole
    // backlight.
    let has_colours = board.switches.len() > 1 && !document.has("backlight", "line");
    if !keys.is_empty() && !has_colours {
        return switches;
    }
    for &(colour, number) in board.switches {
        if switches.contains_key(&colour) {
            continue;
        }
        let usual = expander.bit(number).filter(|&bit| !used.contains(bit));
        if let Some(bit) = usual.or(last_bit(expander, used)) {
            used.claim(document, "backlight", colour.name(), bit);
            switches.insert(colour, bit);
        }
    }
    switches
}

/// Returns the expander's only unused bit, or `None` unless exactly one is unused. The backlight
/// falls back to this bit when the config has assigned its default bit to something else.
fn last_bit(expander: Expander, used: &UsedBits) -> Option<Bit> {
    let spare: Vec<Bit> = expander.bits().filter(|&bit| !used.contains(bit)).collect();
    if let [only] = spare[..] { Some(only) } else { None }
}
