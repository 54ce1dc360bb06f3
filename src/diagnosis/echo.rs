//! Which wire is broken.
//!
//! A broken wire also spoils the initialisation, so nothing is known about the controller: not its
//! bus width, nor which half of a byte it expects. This test needs neither. It fills all of the
//! memory by repeating one level on each data line, so every half of every byte reads back the
//! same, and looks at which lines fail to follow.

use anyhow::Result;

use super::Fault;
use crate::hd44780::{Controller, Driver, Instruction, Origin, Pin, Register, Timing};

/// Two pulses for each of the 128 values of the address counter.
const PULSES_TO_FILL: usize = 256;
const BUSY_FLAG: u8 = 0x80;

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
    pulse(driver, controller, Register::Instruction, mask, 3)?;

    let pins: Vec<Pin> = Pin::DATA.into_iter().filter(|pin| pin.data_bit() & mask != 0).collect();
    let patterns = [0, mask].into_iter().chain(pins.iter().map(|pin| pin.data_bit()));
    let echoes: Vec<_> =
        patterns.map(|sent| echo(driver, controller, sent)).collect::<Result<_>>()?;
    Ok(explain(&echoes, &pins, controller))
}

fn wait(driver: &mut Driver<'_>, controller: Controller) {
    let time = driver.profile().timing.data().max(Timing::BEFORE_POLL);
    driver.bus().rest(controller, time);
}

/// Any pulse may end a transfer, so each is followed by a wait.
fn pulse(
    driver: &mut Driver<'_>,
    to: Controller,
    register: Register,
    bits: u8,
    count: usize,
) -> Result<()> {
    for _ in 0..count {
        driver.bus().write(to, register, bits)?;
        wait(driver, to);
    }
    Ok(())
}

fn echo(driver: &mut Driver<'_>, controller: Controller, sent: u8) -> Result<Echo> {
    pulse(driver, controller, Register::Data, sent, PULSES_TO_FILL)?;
    let mut read = |register| -> Result<[u8; 2]> {
        let mut halves = [0; 2];
        for half in &mut halves {
            *half = driver.bus().read(controller, register)?.bits;
            wait(driver, controller);
        }
        Ok(halves)
    };
    // The first reads after a write are stale.
    read(Register::Data)?;
    read(Register::Data)?;
    let (data, status) = (read(Register::Data)?, read(Register::Instruction)?);
    Ok(Echo { sent, data, status, idle: driver.bus().read_idle()? })
}

fn explain(echoes: &[Echo], pins: &[Pin], controller: Controller) -> Vec<Fault> {
    let always = |holds: &dyn Fn(&Echo) -> bool| echoes.iter().all(holds);
    let blame = |pin, message: &str| vec![Fault { pin: Some(pin), message: message.into() }];
    let follows = |pin: Pin| {
        always(&|echo| echo.data.iter().all(|got| (got ^ echo.sent) & pin.data_bit() == 0))
    };
    let (lower, upper) = pins.split_at(pins.len() - 4);

    if always(&|echo| echo.data == [echo.idle; 2] && echo.status == echo.data) {
        let enable = Pin::enable(controller);
        return vec![Fault::general(format!(
            "nothing answers; check the panel's supply and ground, and that {enable} and R/W reach it"
        ))];
    }
    if always(&|echo| echo.status == echo.data) {
        let level = if upper.iter().all(|&pin| follows(pin)) { "high" } else { "low" };
        return blame(Pin::Rs, &format!("is stuck {level}; check its wire and solder joints"));
    }
    // A fault in the upper four can put the controller in 4-bit mode, which silences the lower four.
    let suspects = if upper.iter().all(|&pin| follows(pin)) { lower } else { upper };
    let faults: Option<Vec<_>> = suspects
        .iter()
        .filter(|&&pin| !follows(pin))
        .map(|&pin| line_fault(pin, pins, echoes))
        .collect();
    let is_constant = always(&|echo| echoes.iter().all(|other| other.data == echo.data));
    let is_deaf = is_constant || faults.is_none() && !pins.iter().any(|&pin| follows(pin));
    match faults {
        _ if is_deaf && always(&|echo| echo.status.iter().any(|got| got & BUSY_FLAG != 0)) => {
            vec![Fault::general(
                "the busy flag never clears; cut the panel's power, and check its supply",
            )]
        }
        _ if is_deaf => {
            blame(Pin::Rw, "seems stuck high, as the panel answers but takes nothing in")
        }
        Some(faults) => faults,
        None => vec![Fault::general(
            "the data lines read back unreliably; look for a loose wire or ground, and try pulse = \"10us\"",
        )],
    }
}

/// The one fault of this line that accounts for all that it returned.
fn line_fault(pin: Pin, pins: &[Pin], echoes: &[Echo]) -> Option<Fault> {
    let level = |bits: u8, pin: Pin| bits & pin.data_bit() != 0;
    let reads_as = |expected: &dyn Fn(u8) -> bool| {
        echoes
            .iter()
            .all(|echo| echo.data.iter().all(|&got| level(got, pin) == expected(echo.sent)))
    };
    // Of two lines that fight, either level may win.
    let is_tied_to = |&&other: &&Pin| {
        reads_as(&|sent| level(sent, pin) && level(sent, other))
            || reads_as(&|sent| level(sent, pin) || level(sent, other))
    };
    let message = if reads_as(&|_| true) {
        "is stuck high; look for a broken wire, or a short to the supply".into()
    } else if reads_as(&|_| false) {
        "is stuck low; look for a short to ground, or a broken wire".into()
    } else {
        format!("is shorted to {}; look for a bridge of solder", pins.iter().find(is_tied_to)?)
    };
    Some(Fault { pin: Some(pin), message })
}
