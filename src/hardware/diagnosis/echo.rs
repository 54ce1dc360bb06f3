//! Finds out which wire is broken.
//!
//! A broken wire also spoils the initialisation, so nothing is known about the controller: not its
//! bus width, nor which half of a byte it expects. This test needs neither. It fills all of the
//! memory by repeating one level on each data line, so every half of every byte reads back the
//! same. It then looks for the lines that do not "follow", meaning that they do not read back at
//! the level that was written. A pulse is one rise and fall of the enable pin E.

use std::collections::BTreeMap;

use anyhow::Result;

use super::Fault;
use crate::hardware::hd44780::{
    Controller, Driver, Instruction, Origin, Pin, Register, Transport, Width,
};

/// The number of write pulses that is sure to fill the memory: two nibbles for each of the 128
/// values of the address counter.
const PULSES_TO_FILL: usize = 256;

const BUSY_FLAG: Pin = Pin::D7;
/// Function Set for 8-bit mode. D0 to D3 are high, so that a short to one of them cannot pull down
/// D4 or D5, which must be high in this instruction.
const WIDE_WAKE: u8 = 0x3F;

/// What was read back after the memory was filled with `sent`.
struct Echo {
    sent: u8,
    /// Two successive reads of the data register, because in 4-bit mode each read returns only half
    /// of a byte. `status` holds two reads of the instruction register for the same reason.
    data: [u8; 2],
    status: [u8; 2],
    /// The levels of the data lines while the panel is not driving them.
    idle: u8,
}

pub fn find_faults(driver: &mut Driver<'_>, controller: Controller) -> Result<Vec<Fault>> {
    // Point the address counter into DDRAM in two ways: with Return Home, and then with every data
    // line high, which is Set DDRAM Address. A fault may garble either instruction, but the other
    // one will work.
    driver.resynchronise(Origin::Unknown)?;
    driver.instruct(controller, Instruction::ReturnHome)?;
    let mask = driver.bus().width().mask();
    if driver.bus().width() == Width::Eight {
        pulse(driver, controller, Register::Instruction, WIDE_WAKE, 3)?;
    }
    pulse(driver, controller, Register::Instruction, mask, 3)?;

    let pins: Vec<Pin> = Pin::DATA.into_iter().filter(|pin| pin.data_bit() & mask != 0).collect();
    let mut echoes = Vec::new();
    for pin in &pins {
        // Test with only this line high, and then with only this line low.
        echoes.push(echo(driver, controller, pin.data_bit())?);
        echoes.push(echo(driver, controller, mask & !pin.data_bit())?);
    }
    Ok(explain(&echoes, &pins, controller))
}

/// Writes `bits` with `count` pulses. It is not known which pulses complete a byte, so each one is
/// followed by a wait for the controller to execute it.
fn pulse(
    driver: &mut Driver<'_>,
    to: Controller,
    register: Register,
    bits: u8,
    count: usize,
) -> Result<()> {
    let timing = driver.profile().timing;
    let longest = if register == Register::Data { timing.data() } else { timing.clear() };
    for _ in 0..count {
        driver.bus().write(to, register, bits)?;
        driver.bus().delay(to, longest);
    }
    Ok(())
}

fn echo(driver: &mut Driver<'_>, controller: Controller, sent: u8) -> Result<Echo> {
    pulse(driver, controller, Register::Data, sent, PULSES_TO_FILL)?;
    // The first reads after a write return stale data, so discard them.
    read_halves(driver, controller, Register::Data)?;
    read_halves(driver, controller, Register::Data)?;
    let data = read_halves(driver, controller, Register::Data)?;
    let status = read_halves(driver, controller, Register::Instruction)?;
    Ok(Echo { sent, data, status, idle: driver.bus().read_idle()? })
}

fn read_halves(driver: &mut Driver<'_>, from: Controller, register: Register) -> Result<[u8; 2]> {
    let time = driver.profile().timing.data();
    let mut halves = [0; 2];
    for half in &mut halves {
        *half = driver.bus().read(from, register)?.bits;
        driver.bus().delay(from, time);
    }
    Ok(halves)
}

/// What is wrong with one data line.
#[derive(Clone, Copy)]
enum LineFault {
    StuckHigh,
    StuckLow,
    ShortTo(Pin),
}

fn explain(echoes: &[Echo], pins: &[Pin], controller: Controller) -> Vec<Fault> {
    let (lower, upper) = pins.split_at(pins.len() - 4);
    let upper_follow = upper.iter().all(|&pin| follows(pin, echoes));

    if echoes.iter().all(|echo| echo.data == [echo.idle; 2] && echo.status == echo.data) {
        let enable = Pin::enable(controller);
        return vec![Fault::general(format!(
            "nothing answers; check the panel's supply and ground, and that {enable} and R/W reach it"
        ))];
    }
    if echoes.iter().all(|echo| echo.status == echo.data) {
        let level = if upper_follow { "high" } else { "low" };
        return vec![Fault::of(
            Pin::Rs,
            format!("is stuck {level}; check its wire and its joints"),
        )];
    }

    // A fault on D4 to D7 can put the controller in 4-bit mode, where it does not use D0 to D3.
    // Those four lines can therefore be judged only if D4 to D7 all work.
    let suspects = if upper_follow { lower } else { upper };
    let mut faults = Vec::new();
    let mut is_explained = true;
    for &pin in suspects.iter().filter(|&&pin| !follows(pin, echoes)) {
        match line_fault(pin, pins, echoes) {
            Some(fault) => faults.push((pin, fault)),
            None => is_explained = false,
        }
    }
    let is_constant = echoes.windows(2).all(|pair| pair[0].data == pair[1].data);
    if is_constant || (!is_explained && !pins.iter().any(|&pin| follows(pin, echoes))) {
        return vec![takes_nothing_in(echoes)];
    }
    if !is_explained {
        let advice = "look for a loose wire or ground, and try pulse = \"10us\"";
        return vec![Fault::general(format!("the data lines read back unreliably; {advice}"))];
    }
    describe(faults)
}

fn takes_nothing_in(echoes: &[Echo]) -> Fault {
    if echoes.iter().all(|echo| echo.status.iter().any(|&got| is_high(got, BUSY_FLAG))) {
        Fault::general("the busy flag never clears; cut the panel's power, and check its supply")
    } else {
        Fault::of(Pin::Rw, "seems stuck high, because the panel can be read but ignores writes")
    }
}

/// Returns the single fault that explains every level read back on `pin`, or `None` if no single
/// fault does.
fn line_fault(pin: Pin, pins: &[Pin], echoes: &[Echo]) -> Option<LineFault> {
    if reads_as(pin, echoes, |_| true) {
        return Some(LineFault::StuckHigh);
    }
    if reads_as(pin, echoes, |_| false) {
        return Some(LineFault::StuckLow);
    }
    for &other in pins {
        // When two shorted lines are driven to opposite levels, either low or high may win, so test
        // for both cases.
        if reads_as(pin, echoes, |sent| is_high(sent, pin) && is_high(sent, other))
            || reads_as(pin, echoes, |sent| is_high(sent, pin) || is_high(sent, other))
        {
            return Some(LineFault::ShortTo(other));
        }
    }
    None
}

fn describe(faults: Vec<(Pin, LineFault)>) -> Vec<Fault> {
    let mut by_pin = BTreeMap::new();
    for (pin, fault) in faults {
        if let LineFault::ShortTo(other) = fault {
            by_pin.entry(other).or_insert(LineFault::ShortTo(pin));
        }
        by_pin.insert(pin, fault);
    }
    let mut described = Vec::new();
    for (pin, fault) in by_pin {
        let advice = match fault {
            LineFault::StuckHigh => {
                "is stuck high; look for a broken wire, or a short to the supply".into()
            }
            LineFault::StuckLow => {
                "is stuck low; look for a short to ground, or a broken wire".into()
            }
            LineFault::ShortTo(other) => {
                format!("is shorted to {other}; look for a bridge of solder")
            }
        };
        described.push(Fault::of(pin, advice));
    }
    described
}

fn follows(pin: Pin, echoes: &[Echo]) -> bool {
    reads_as(pin, echoes, |sent| is_high(sent, pin))
}

/// Returns true if, in every echo, `pin` read back at the level that `expected` predicts from the
/// byte that was sent (true is high).
fn reads_as(pin: Pin, echoes: &[Echo], expected: impl Fn(u8) -> bool) -> bool {
    echoes.iter().all(|echo| echo.data.iter().all(|&got| is_high(got, pin) == expected(echo.sent)))
}

fn is_high(bits: u8, pin: Pin) -> bool {
    bits & pin.data_bit() != 0
}
