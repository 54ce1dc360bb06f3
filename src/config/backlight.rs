//! The `[backlight]` section.

use std::collections::BTreeMap;

use super::{
    Wiring,
    document::Document,
    wires::{WireId, Wires},
    wiring::bit,
};
use crate::{
    bus::{
        backpack::{Backpack, Bit},
        i2c::Expander,
        led::Led,
    },
    screen::{Colour, Light},
    text::parse_integer,
};

#[derive(Debug)]
pub enum Backlight {
    Lines(Lamps<WireId>),
    /// Spare pins of the backpack's expander.
    Bits(Lamps<Bit>),
    Led(Led),
}

/// The switch for each colour. A backlight of one colour counts as white.
#[derive(Clone, Debug)]
pub struct Lamps<Switch> {
    pub switches: BTreeMap<Colour, Switch>,
    pub active_low: bool,
}

impl<Switch: Clone> Lamps<Switch> {
    /// Each switch, and whether it is high for `light`.
    pub fn levels(&self, light: &Light) -> Vec<(Switch, bool)> {
        let has_white = self.switches.contains_key(&Colour::White);
        let is_high = |colour| light.lights(colour, has_white) != self.active_low;
        self.switches.iter().map(|(&colour, switch)| (switch.clone(), is_high(colour))).collect()
    }
}

pub fn read(
    document: &mut Document<'_>,
    wires: &mut Wires,
    wiring: Option<&Wiring>,
) -> Option<Backlight> {
    let active_low = document.flag("backlight", "active_low").unwrap_or(false);
    let keys = Colour::ALL.map(|colour| (colour, colour.name())).into_iter();
    let mut keys: Vec<_> = keys.chain([(Colour::White, "line")]).collect();
    keys.retain(|(_, key)| document.entry("backlight", key).is_some());

    let has_led = document.entry("backlight", "led").is_some();
    let has_line = document.entry("backlight", "line").is_some();
    if has_led && !keys.is_empty() || has_line && keys.len() > 1 {
        document.object("backlight", "", "give `line`, or colours, or `led`, and not a mix");
    }
    if has_led {
        let led = |name: &str| match name {
            "" => Err("give a name from /sys/class/leds"),
            _ => Ok(Led::named(name)),
        };
        return document.value("backlight", "led", led).map(Backlight::Led);
    }

    // Beside a backpack a plain number is a bit of the expander, and a GPIO line needs its name.
    let is_number = |key| document.entry("backlight", key).and_then(|it| parse_integer(&it.text));
    match wiring {
        Some(Wiring::I2c(_, backpack)) if keys.iter().all(|(_, key)| is_number(key).is_some()) => {
            let switches = bits(document, &keys, backpack);
            (!switches.is_empty()).then_some(Backlight::Bits(Lamps { switches, active_low }))
        }
        _ => {
            let mut line = |&(colour, key)| Some((colour, wires.read(document, "backlight", key)?));
            let switches: BTreeMap<_, _> = keys.iter().filter_map(&mut line).collect();
            (!switches.is_empty()).then_some(Backlight::Lines(Lamps { switches, active_low }))
        }
    }
}

fn bits(
    document: &mut Document<'_>,
    keys: &[(Colour, &'static str)],
    backpack: &Backpack,
) -> BTreeMap<Colour, Bit> {
    let mut taken: Vec<(&str, Bit)> =
        backpack.pinout.iter().map(|(pin, &at)| (pin.key(), at)).collect();
    if keys.is_empty() {
        return usual_bit(backpack).map(|bit| (Colour::White, bit)).into_iter().collect();
    }
    let mut switches = BTreeMap::new();
    for &(colour, key) in keys {
        let Some(bit) = document.value("backlight", key, bit) else { continue };
        if let Some((other, _)) = taken.iter().find(|(_, other)| *other == bit) {
            let message =
                format!("{other} and {key} are both on bit {}; give each its own", bit.number());
            document.object("backlight", key, message);
        }
        taken.push((key, bit));
        switches.insert(colour, bit);
    }
    switches
}

/// The bit that most boards use or, if the panel has that one, the only bit left.
fn usual_bit(backpack: &Backpack) -> Option<Bit> {
    let is_spare = |bit: &Bit| backpack.pinout.iter().all(|(_, used)| used != bit);
    let spare: Vec<Bit> = (0..8).filter_map(Bit::new).filter(is_spare).collect();
    let usual = Bit::new(if backpack.expander == Expander::Pcf8574 { 3 } else { 7 });
    usual.filter(is_spare).or(spare.first().copied().filter(|_| spare.len() == 1))
}
