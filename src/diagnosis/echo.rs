//! Which wire is broken.
//!
//! A broken wire also spoils the initialisation, so nothing is known about the controller: not its
//! bus width, nor which half of a byte it expects. This test needs neither. It fills all of the
//! memory by repeating one level on each data line, so every half of every byte reads back the
//! same, and looks at which lines fail to follow.

use std::collections::BTreeMap;

use anyhow::Result;

use super::Fault;
use crate::hd44780::{Controller, Driver, Instruction, Origin, Pin, Register, Width};

/// Two pulses for each of the 128 values of the address counter.
const PULSES_TO_FILL: usize = 256;

const BUSY_FLAG: Pin = Pin::D7;
/// Function Set for 8 bits, with the lower lines high so that a short to one cannot pull it down.
const WIDE_WAKE: u8 = 0x3F;

/// What came back after the memory was filled with `sent`.
struct Echo {
    sent: u8,
    /// Two pulses of each, in case they are the halves of a byte.
    data: [u8; 2],
    status: [u8; 2],
    /// The lines while the panel is not driving them.
    idle: u8,
}

pub fn find_faults(driver: &mut Driver<'_>, controller: Controller) -> Result<Vec<Fault>> {
    // Either of these may be garbled, but one of them gets the counter into DDRAM.
    driver.resynchronise(Origin::Unknown)?;
    driver.send(controller, Instruction::ReturnHome)?;
    let mask = driver.bus().width().mask();
    if driver.bus().width() == Width::Eight {
        pulse(driver, controller, Register::Instruction, WIDE_WAKE, 3)?;
    }
    pulse(driver, controller, Register::Instruction, mask, 3)?;

    let pins: Vec<Pin> = Pin::DATA.into_iter().filter(|pin| pin.data_bit() & mask != 0).collect();
    // Each line high alone, and low alone.
    let patterns = pins.iter().flat_map(|pin| [pin.data_bit(), mask & !pin.data_bit()]);
    let echoes: Vec<_> =
        patterns.map(|sent| echo(driver, controller, sent)).collect::<Result<_>>()?;
    Ok(explain(&echoes, &pins, controller))
}

/// Any pulse may end a transfer, so each is followed by a wait.
fn pulse(
    driver: &mut Driver<'_>,
    to: Controller,
    register: Register,
    bits: u8,
    count: usize,
) -> Result<()> {
    let timing = driver.profile().timing;
    let longest = if register == Register::Data { timing.data() } else { timing.home() };
    for _ in 0..count {
        driver.bus().write(to, register, bits)?;
        driver.bus().rest(to, longest);
    }
    Ok(())
}

fn echo(driver: &mut Driver<'_>, controller: Controller, sent: u8) -> Result<Echo> {
    pulse(driver, controller, Register::Data, sent, PULSES_TO_FILL)?;
    let timing = driver.profile().timing;
    let mut read = |register| -> Result<[u8; 2]> {
        let mut halves = [0; 2];
        for half in &mut halves {
            *half = driver.bus().read(controller, register)?.bits;
            driver.bus().rest(controller, timing.data());
        }
        Ok(halves)
    };
    // The first reads after a write are stale.
    read(Register::Data)?;
    read(Register::Data)?;
    let (data, status) = (read(Register::Data)?, read(Register::Instruction)?);
    Ok(Echo { sent, data, status, idle: driver.bus().read_idle()? })
}

/// What is wrong with one data line.
#[derive(Clone, Copy)]
enum LineFault {
    StuckHigh,
    StuckLow,
    ShortTo(Pin),
}

fn explain(echoes: &[Echo], pins: &[Pin], controller: Controller) -> Vec<Fault> {
    let always = |holds: &dyn Fn(&Echo) -> bool| echoes.iter().all(holds);
    let follows = |&pin: &Pin| reads_as(pin, echoes, |sent| is_high(sent, pin));
    let (lower, upper) = pins.split_at(pins.len() - 4);

    if always(&|echo| echo.data == [echo.idle; 2] && echo.status == echo.data) {
        let enable = Pin::enable(controller);
        return vec![Fault::general(format!(
            "nothing answers; check the panel's supply and ground, and that {enable} and R/W reach it"
        ))];
    }
    if always(&|echo| echo.status == echo.data) {
        let level = if upper.iter().all(follows) { "high" } else { "low" };
        return vec![Fault::of(
            Pin::Rs,
            format!("is stuck {level}; check its wire and its joints"),
        )];
    }

    // A fault in the upper four can put the controller in 4-bit mode, which silences the rest.
    let suspects = if upper.iter().all(follows) { lower } else { upper };
    let astray = suspects.iter().filter(|pin| !follows(pin));
    let faults: Option<Vec<_>> =
        astray.map(|&pin| Some((pin, line_fault(pin, pins, echoes)?))).collect();
    let is_constant = always(&|echo| echoes.iter().all(|other| other.data == echo.data));
    if is_constant || faults.is_none() && !pins.iter().any(follows) {
        let is_hung = always(&|echo| echo.status.iter().any(|&got| is_high(got, BUSY_FLAG)));
        return vec![if is_hung {
            Fault::general(
                "the busy flag never clears; cut the panel's power, and check its supply",
            )
        } else {
            Fault::of(Pin::Rw, "seems stuck high, as the panel answers but takes nothing in")
        }];
    }
    faults.map(describe).unwrap_or_else(|| {
        let advice = "look for a loose wire or ground, and try pulse = \"10us\"";
        vec![Fault::general(format!("the data lines read back unreliably; {advice}"))]
    })
}

/// The one fault of this line that accounts for all that it returned.
fn line_fault(pin: Pin, pins: &[Pin], echoes: &[Echo]) -> Option<LineFault> {
    // Of two lines that fight, either level may win.
    let is_tied_to = |&&other: &&Pin| {
        reads_as(pin, echoes, |sent| is_high(sent, pin) && is_high(sent, other))
            || reads_as(pin, echoes, |sent| is_high(sent, pin) || is_high(sent, other))
    };
    if reads_as(pin, echoes, |_| true) {
        Some(LineFault::StuckHigh)
    } else if reads_as(pin, echoes, |_| false) {
        Some(LineFault::StuckLow)
    } else {
        pins.iter().find(is_tied_to).copied().map(LineFault::ShortTo)
    }
}

fn describe(faults: Vec<(Pin, LineFault)>) -> Vec<Fault> {
    let mut by_pin = BTreeMap::new();
    for (pin, fault) in faults {
        if let LineFault::ShortTo(other) = fault {
            by_pin.entry(other).or_insert(LineFault::ShortTo(pin));
        }
        by_pin.insert(pin, fault);
    }
    let advice = |fault| match fault {
        LineFault::StuckHigh => {
            "is stuck high; look for a broken wire, or a short to the supply".into()
        }
        LineFault::StuckLow => "is stuck low; look for a short to ground, or a broken wire".into(),
        LineFault::ShortTo(other) => format!("is shorted to {other}; look for a bridge of solder"),
    };
    by_pin.into_iter().map(|(pin, fault)| Fault::of(pin, advice(fault))).collect()
}

/// Whether the line always came back at the level that `expected` makes of what was sent.
fn reads_as(pin: Pin, echoes: &[Echo], expected: impl Fn(u8) -> bool) -> bool {
    echoes.iter().all(|echo| echo.data.iter().all(|&got| is_high(got, pin) == expected(echo.sent)))
}

fn is_high(bits: u8, pin: Pin) -> bool {
    bits & pin.data_bit() != 0
}
