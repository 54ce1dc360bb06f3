//! The checks of `lcd doctor` for a panel on I2C: the bus, the addresses that respond, and the
//! wiring of the I/O expander.

use std::path::Path;

use anyhow::Result;

use super::findings::{Findings, Level};
use crate::{
    config::{
        BacklightWiring, Board, Config, Contact, Guess, I2cWiring, Receiver, ST7032_NOTE,
        USUAL_ADDRESSES, command_to_write,
    },
    hardware::bus::{
        backpack::Backpack,
        i2c::{Bit, I2cChip, Presence, Survey, Target},
    },
    hardware::hd44780::Pin,
    panel::Buses,
};

/// Warns about risky wirings of an MCP23008 or MCP23017 expander. This looks only at the config,
/// and opens no device.
pub fn check_expander(config: &Config, wiring: &I2cWiring, findings: &mut Findings) {
    let Receiver::Backpack(backpack) = &wiring.receiver else { return };
    if is_plate_without_rw(backpack) {
        let advice = "these are the bits of Adafruit's keypad plate, which has R/W on B6. Left \
                      undriven, R/W floats high and the panel takes no text; set rw = \"B6\" \
                      under [i2c]";
        findings.add(Level::Warning, "R/W", advice);
    }

    let is_output_only = |bit: Bit| backpack.expander.is_mcp() && bit.number() % 8 == 7;
    let reason = "Microchip specifies bit 7 of each port as output only, because a change of \
                  level on it as an input can corrupt the I2C bus";
    for button in &config.buttons {
        if matches!(button.contact, Contact::Bit(bit) if is_output_only(bit)) {
            let advice = format!("{reason}; move `{}` to another bit", button.name);
            findings.add(Level::Warning, &button.name, advice);
        }
    }
    for (pin, &bit) in backpack.pinout.iter() {
        if backpack.may_read && Pin::DATA.contains(&pin) && is_output_only(bit) {
            let advice = format!("{reason}; move {pin} to another bit, or set reads = false");
            findings.add(Level::Warning, pin, advice);
        }
    }
}

fn is_plate_without_rw(backpack: &Backpack) -> bool {
    let Some(plate) = Board::PLATE.backpack() else { return false };
    let drives_rw_bit = backpack.pinout.iter().any(|(_, bit)| bit.mask() == plate.mask(Pin::Rw));
    let mut other_pins = plate.pinout.iter().filter(|&(pin, _)| pin != Pin::Rw);
    !drives_rw_bit && other_pins.all(|(pin, bit)| backpack.pinout.get(pin) == Some(bit))
}

/// Probes the panel's bus, and holds what answers against the config.
pub fn check_bus(config: &Config, wiring: &I2cWiring, buses: &Buses, findings: &mut Findings) {
    let bus = &wiring.target.bus;
    if buses.is_display_bus(bus) {
        let advice = format!(
            "{} belongs to a video output, where addresses can seem to answer; check `bus`",
            bus.display()
        );
        findings.add(Level::Warning, "bus", advice);
    }
    match buses.survey_for(wiring) {
        Ok(survey) => check_survey(config, wiring, &survey, findings),
        Err(error) => findings.add(Level::Fault, "bus", format!("{error:#}")),
    }
}

/// Looks on the other buses for a panel that the configured bus does not have.
pub fn check_other_buses(wiring: &I2cWiring, buses: &Buses, findings: &mut Findings) -> Result<()> {
    let guess = Guess::new(Some(wiring.board), &buses.search()?);
    let target = &guess.target;
    if guess.answers.is_empty() {
        if let Some(advice) = buses.advice_on_silence() {
            findings.add(Level::Warning, "bus", advice);
        }
    } else if guess.has_answered() && target.bus != wiring.target.bus {
        let keys = format!("bus = {} and address = {:#04x}", target.bus_value(), target.address);
        findings.add(Level::Warning, "bus", format!("something answers at {target}; try {keys}"));
    }
    Ok(())
}

/// Warns if the config is for GPIO, but the panel may be on I2C. Nothing can be seen of a panel on
/// GPIO, so every other check passes.
pub fn check_for_backpack(config: &Config, survey: &Survey, findings: &mut Findings) {
    let native = Board::by_backlight(survey).map(|board| board.address);
    let mut addresses = USUAL_ADDRESSES.into_iter().chain(native);
    let Some(address) = addresses.find(|&address| survey.answers_at(address)) else { return };
    let advice = format!(
        "the config is for GPIO, but something answers at {}, where a backpack usually is; if the \
         panel has four wires, run {}",
        Target { bus: survey.bus.clone(), address },
        command_to_write(&format!("--i2c --size {}", config.size()), Path::new(&config.name()))
    );
    findings.add(Level::Warning, "bus", advice);
}

fn check_survey(config: &Config, wiring: &I2cWiring, survey: &Survey, findings: &mut Findings) {
    check_address(&wiring.target, survey, findings);
    if let Some(contradiction) = wiring.contradiction(survey) {
        findings.add(Level::Fault, "board", contradiction);
    } else if survey.answers_at(wiring.target.address) {
        check_board(config, wiring, survey, findings);
    }
}

fn check_address(target: &Target, survey: &Survey, findings: &mut Findings) {
    let mut others = survey.answering();
    others.retain(|&address| address != target.address);
    let backlights = Board::backlight_addresses();
    let mut panels: Vec<_> = others.iter().filter(|other| !backlights.contains(other)).collect();
    panels.sort_by_key(|address| !USUAL_ADDRESSES.contains(address));
    let advice = panels.first().map(|&&other| advice_on(other, survey));

    let (level, message) = match (survey.found.get(&target.address), advice) {
        (Some(Presence::Answers), _) => (Level::Fine, format!("something answers at {target}")),
        (Some(Presence::Identified(verdict)), _) => {
            (Level::Fine, format!("an {} answers at {target}", verdict.expander))
        }
        (Some(Presence::Unknown), _) => (
            Level::Warning,
            format!("this adapter cannot probe {target} without a read; try `lcd print hello`"),
        ),
        (Some(Presence::OwnedByKernel), advice) => {
            let advice = advice.unwrap_or(
                "check `bus` and `address`, and that no overlay for this panel is loaded".into(),
            );
            (Level::Fault, format!("{} owns {target}; {advice}", target.owner()))
        }
        (None, Some(advice)) => (Level::Fault, format!("nothing answers at {target}; {advice}")),
        (None, None) => (
            Level::Fault,
            format!(
                "nothing answers at {target}, or at any other address that a panel can have; check \
                 SDA, SCL and the supply"
            ),
        ),
    };
    findings.add(level, "address", message);
    if !others.is_empty() {
        let others: Vec<_> = others.iter().map(|address| format!("{address:#04x}")).collect();
        findings.add(Level::Fine, "address", format!("something is at {}", others.join(", ")));
    }
}

/// Returns advice on which config keys to set, given that a device responds at `address` and none
/// responds at the configured address.
fn advice_on(address: u8, survey: &Survey) -> String {
    let board = match address {
        Target::UNREADABLE => Board::by_backlight(survey),
        _ => survey.verdict_on(address).map(|verdict| Board::usual_with(verdict.expander)),
    };
    match (board, Board::names_at(address)) {
        (Some(board), _) => format!("try board = \"{}\", at address = {address:#04x}", board.name),
        (None, names) if names.is_empty() || names == Board::USUAL.name => {
            format!("try address = {address:#04x}")
        }
        (None, names) if address == Target::UNREADABLE => {
            format!(
                "try address = {address:#04x}, and `board` if it is one of {names}. {ST7032_NOTE}"
            )
        }
        (None, names) => {
            format!("try address = {address:#04x}, and `board` if it is one of {names}")
        }
    }
}

/// Checks that the devices which respond on the bus match the board in the config. The address of
/// the backlight chip is used to suggest another board.
fn check_board(config: &Config, wiring: &I2cWiring, survey: &Survey, findings: &mut Findings) {
    let lit = Board::by_backlight(survey);
    let advice = lit.map(|board| {
        format!("the backlight of {} answers; try board = \"{}\"", board.description, board.name)
    });
    if wiring.chip() == I2cChip::PCF8574 && wiring.target.address == Target::UNREADABLE {
        let names = Board::names_at(Target::UNREADABLE);
        let advice = advice
            .unwrap_or(format!("if this is one, set `board` to one of {names}. {ST7032_NOTE}"));
        let message = format!("the chip at 0x3e may be a Grove LCD and not a PCF8574A; {advice}");
        findings.add(Level::Warning, "board", message);
    } else if let Some(BacklightWiring::Chip(chip)) = config.backlight {
        let target = wiring.target.beside(chip.address);
        if survey.answers_at(chip.address) {
            findings.add(Level::Fine, "backlight", format!("something answers at {target}"));
        } else {
            let advice = advice.unwrap_or(format!(
                "for a panel that is always lit, set board = \"grove\". {ST7032_NOTE}"
            ));
            findings.add(
                Level::Fault,
                "backlight",
                format!("nothing answers at {target}; {advice}"),
            );
        }
    } else if let (I2cChip::Aip31068, None, Some(advice)) =
        (wiring.chip(), &config.backlight, advice)
    {
        findings.add(Level::Warning, "board", advice);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_addresses_that_answer_are_held_against_the_board() {
        for (keys, addresses, is_ok, expected) in [
            ("address = 0x3e", &[0x3E][..], true, "set `board` to one of grove, grove-rgb"),
            ("address = 0x3e", &[0x3E, 0x62], true, "try board = \"grove-rgb\""),
            ("address = 0x3e", &[0x3E], true, "ST7032"),
            ("", &[0x3E], false, "ST7032"),
            ("board = grove-rgb", &[0x3E], false, "ST7032"),
            ("", &[0x3F], false, "try address = 0x3f\n"),
            ("", &[0x20], false, "adafruit-plate"),
            ("", &[0x2D, 0x3E], false, "try board = \"dfrobot-rgb\""),
            ("board = grove-rgb", &[0x3E, 0x62], true, "answers at address 0x62"),
            ("board = grove-rgb", &[0x30, 0x3E], false, "try board = \"grove-rgb-v5\""),
            ("board = grove-rgb", &[0x3E], false, "set board = \"grove\""),
            ("board = grove", &[0x3E, 0x6B], true, "try board = \"dfrobot\""),
            ("board = grove", &[], false, "check SDA, SCL and the supply"),
        ] {
            let config = Config::of_text(&format!("[i2c]\n{keys}")).unwrap();
            let found = addresses.iter().map(|&address| (address, Presence::Answers)).collect();
            let survey = Survey { bus: Target::USUAL_BUS.into(), found, is_disturbed: false };
            let mut findings = Findings::default();
            check_survey(&config, config.i2c().unwrap(), &survey, &mut findings);
            let report = findings.table();
            assert!(report.contains(expected) && findings.is_ok() == is_ok, "{keys}: {report}");
        }
    }
}
