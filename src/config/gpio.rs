//! Reads the `[gpio]` section.

use std::collections::BTreeMap;

use super::{
    document::Document,
    lines::{LineId, NamedLines},
    panel, pin_values,
};
use crate::{
    hardware::bus::{
        Pinout,
        gpio::{Abi, ChipSpec},
    },
    hardware::hd44780::Pin,
};

const ABIS: [(&str, Option<Abi>); 3] =
    [("auto", None), ("v1", Some(Abi::V1)), ("v2", Some(Abi::V2))];

/// The wiring of a panel that is connected directly to the host's GPIO lines.
#[derive(Debug)]
pub struct GpioWiring {
    pub pinout: Pinout<LineId>,
    pub may_read: bool,
}

pub fn read(document: &mut Document<'_>, lines: &mut NamedLines) -> Option<GpioWiring> {
    lines.abi = document.choice("gpio", "abi", &ABIS).flatten();
    lines.chip = document.value("gpio", "chip", |text| match text {
        "" => Err("give a path, a name such as \"gpiochip0\", a number or a label"),
        _ => Ok(ChipSpec::parse(text)),
    });
    pin_values::take_grounded_rw(document, "gpio");
    let mut wired = BTreeMap::new();
    for pin in Pin::all() {
        if let Some(line) = lines.read(document, "gpio", pin.key()) {
            wired.insert(pin, line);
        }
    }
    for pin in Pinout::<LineId>::missing(|pin| document.has("gpio", pin.key())) {
        let mut message = format!("`{}` is missing; add the line that {pin} is on", pin.key());
        if Pin::DATA[..4].contains(&pin) {
            message += ", or take d0 to d3 out for a 4-bit bus";
        }
        document.reject("gpio", "", message);
    }
    let has_rw = document.has("gpio", "rw");
    let may_read = panel::reads(document, "gpio", has_rw).unwrap_or(false);
    Some(GpioWiring { pinout: Pinout::new(wired)?, may_read })
}
