//! Finds out whether a PCF8574 backpack is wired differently from what its config says. A *map* is
//! an assignment of the expander's bits to the panel's pins.

use anyhow::Result;

use super::connection::Wires;
use crate::{
    config::{Board, Config, Receiver},
    hardware::bus::{
        backpack::BackpackBus,
        i2c::{Device, I2cChip, Port},
    },
    hardware::diagnosis,
    hardware::hd44780::Driver,
};

/// Tries each known map except the configured one, and returns the board with whose map the panel
/// answers, if any. Writing through a wrong map leaves garbage in the controller, so the caller
/// must repaint the display.
pub fn other_map_that_answers(wires: Wires<'_>, config: &Config) -> Result<Option<&'static Board>> {
    let Wires::I2c(bus, wiring) = wires else { return Ok(None) };
    let mut profile = config.profile;
    // None of the known maps has the second E pin that a panel with two controllers needs.
    if wiring.chip() != I2cChip::PCF8574 || profile.geometry.has_two_controllers() {
        return Ok(None);
    }
    profile.timing = profile.timing.cautious();

    for board in Board::PCF8574_MAPS {
        let Some(backpack) = board.backpack() else { continue };
        if wiring.receiver == Receiver::Backpack(backpack.clone()) {
            continue;
        }
        let mut backlight = Vec::new();
        for &(_, number) in board.switches {
            backlight.extend(backpack.expander.bit(number).map(|bit| (bit, !board.active_low)));
        }
        let port = Port::new(Device::new(bus, wiring.target.clone()), backpack.expander);
        let bus = BackpackBus::open(port, &backpack, config.pulse, &backlight)?;
        if diagnosis::answers(&mut Driver::new(bus, profile))? {
            return Ok(Some(board));
        }
    }
    Ok(None)
}
