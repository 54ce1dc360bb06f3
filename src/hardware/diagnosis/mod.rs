//! Tests a panel by writing to it and reading back, to find out whether it works and which wire is
//! at fault.
//!
//! `lcd busy` calls [`examine`], which tests each controller through a [`Driver`] and returns a
//! [`Report`] with a [`Fault`] for each problem. The tests run in this order:
//!
//! 1. `memory` checks the address counter, and then every byte (cell) of DDRAM and CGRAM.
//! 2. `echo` looks for a broken wire, if the counter failed or many DDRAM cells are bad.
//! 3. `speed` measures execution times, unless the counter or a wire is at fault.
//! 4. `trial` then writes with the configured waits, which shows whether they are long enough.
//!
//! [`answers`] runs only the check of the address counter. It is used to try out other wirings of
//! an I2C expander.

mod echo;
mod memory;
mod speed;
mod trial;

use anyhow::Result;

pub use self::speed::Speeds;
use self::{speed::TOLERANCE_PERCENT, trial::Trial};
use crate::hardware::hd44780::{
    Controller, Driver, Instruction, Origin, Oscillator, Pin, Timing, Transport, Wait,
};

/// If more DDRAM cells than this are bad, a wire is more likely to be at fault than the memory.
const FEW_CELLS: usize = 8;

/// Something that is wrong, and the pin to blame if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub pin: Option<Pin>,
    /// What is wrong and what to do about it. If `pin` is set, the message is written to follow the
    /// pin's name, as in "is stuck high".
    pub message: String,
}

impl Fault {
    fn of(pin: Pin, message: impl Into<String>) -> Self {
        Self { pin: Some(pin), message: message.into() }
    }

    pub fn general(message: impl Into<String>) -> Self {
        Self { pin: None, message: message.into() }
    }
}

/// The results of testing one controller. Each `Option<bool>` is `Some(true)` if that check passed,
/// `Some(false)` if it failed, and `None` if it was not reached or gave no verdict.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub address_counter: Option<bool>,
    pub data_lines: Option<bool>,
    pub ddram: Option<bool>,
    pub cgram: Option<bool>,
    pub flag_rises_and_falls: Option<bool>,
    pub speeds: Option<Speeds>,
    pub oscillator: Option<Oscillator>,
    pub is_timing_safe: Option<bool>,
    pub faults: Vec<Fault>,
}

/// Tests each controller of the panel. Returns the report of the first controller that has a fault,
/// or of the slowest one if none has. `configured` is the timing from the user's config, which is
/// tried out.
///
/// The driver must use [`Timing::cautious`] waits. These also cover the minimum delay between a
/// transfer and a read.
pub fn examine(driver: &mut Driver<'_>, configured: Timing) -> Result<Report> {
    let mut reports = Vec::new();
    for &controller in driver.profile().geometry.controllers() {
        let report = confirm(driver, controller, configured)?;
        if !report.faults.is_empty() {
            return Ok(report);
        }
        reports.push(report);
    }
    Ok(reports.into_iter().min_by_key(|report| report.oscillator).unwrap_or_default())
}

/// Whether the first controller obeys its instructions and can be read. The driver must have
/// [`Timing::cautious`] waits.
pub fn answers(driver: &mut Driver<'_>) -> Result<bool> {
    driver.resynchronise(Origin::Unknown)?;
    driver.instruct(Controller::First, Instruction::PLAIN_ENTRY)?;
    let counts = memory::counter_follows(driver, Controller::First)?;
    driver.finish()?;
    Ok(counts)
}

/// Tests a controller, and tests it again if it fails. A fault that does not come back has another
/// cause than the one that its symptoms point to.
fn confirm(driver: &mut Driver<'_>, controller: Controller, configured: Timing) -> Result<Report> {
    let first = examine_one(driver, controller, configured).unwrap_or_default();
    if first.faults.is_empty() && first.is_timing_safe.is_some() {
        return Ok(first);
    }
    let second = examine_one(driver, controller, configured)?;
    if !second.faults.is_empty() {
        return Ok(second);
    }
    let fault = Fault::general(
        "the panel failed one test and passed the next; look for a loose wire or a weak supply, \
         and if there is none, lower oscillator_khz under [timing] by a tenth",
    );
    Ok(Report { faults: vec![fault], ..first })
}

fn examine_one(
    driver: &mut Driver<'_>,
    controller: Controller,
    configured: Timing,
) -> Result<Report> {
    driver.resynchronise(Origin::Unknown)?;
    driver.instruct(controller, Instruction::PLAIN_ENTRY)?;
    let counts = memory::counter_follows(driver, controller)?;
    let mut report = Report { address_counter: Some(counts), ..Report::default() };
    let bad_cells = if counts { Some(memory::bad_cells(driver, controller)?) } else { None };

    if bad_cells.as_ref().is_none_or(|bad| bad.ddram.len() > FEW_CELLS) {
        report.faults = echo::find_faults(driver, controller)?;
    }
    if !report.faults.is_empty() {
        if report.faults.iter().filter_map(|fault| fault.pin).any(|pin| Pin::DATA.contains(&pin)) {
            report.data_lines = Some(false);
        }
        return Ok(report);
    }
    report.data_lines = Some(true);
    let Some(bad_cells) = bad_cells else {
        report.faults.push(Fault::general(
            "every data line can go high and low, but the controller misreads its instructions; \
             look for two data lines that are swapped, or try oscillator_khz = 10",
        ));
        return Ok(report);
    };
    report.ddram = Some(bad_cells.ddram.is_empty());
    report.cgram = Some(bad_cells.cgram.is_empty());
    report.faults.extend(bad_cells.faults());

    let speeds = Speeds::measure(driver, controller)?;
    let mut trial = Trial { driver, controller, speeds: &speeds, bad_cells: &bad_cells.ddram };
    report.judge_speed(&mut trial, configured)?;
    report.speeds = Some(speeds);
    Ok(report)
}

impl Report {
    fn judge_speed(&mut self, trial: &mut Trial<'_, '_>, configured: Timing) -> Result<()> {
        self.flag_rises_and_falls = trial.speeds.does_flag_rise();
        if self.flag_rises_and_falls == Some(false) {
            let message = "the busy flag never rises; use only timed waits with this controller";
            self.faults.push(Fault::general(message));
        }
        let is_safe = trial.passes(configured)?;
        let assumed = match configured.wait {
            Wait::Timed => configured.oscillator,
            Wait::BusyFlag => configured.cautious().oscillator,
        };
        // A speed that the trial contradicts comes from times that do not follow the oscillator.
        self.oscillator = trial.speeds.oscillator().filter(|speed| {
            let percent = speed.khz() * 100 / assumed.khz();
            percent.abs_diff(100) <= TOLERANCE_PERCENT || (percent > 100) == is_safe
        });
        self.is_timing_safe = Some(is_safe);
        if is_safe {
            return Ok(());
        }
        let advised = trial.safe_speed(self.oscillator.unwrap_or(configured.oscillator))?.khz();
        let cause = match (configured.wait, self.oscillator) {
            (Wait::BusyFlag, _) => "polling loses characters; take wait = \"busy\" out, and".into(),
            (Wait::Timed, Some(speed)) => {
                format!("the controller runs at {speed}, too slow for waits that assume {assumed};")
            }
            (Wait::Timed, None) => {
                format!("the controller is too slow for waits that assume {assumed};")
            }
        };
        let message = format!("{cause} set oscillator_khz = {advised} under [timing]");
        self.faults.push(Fault::general(message));
        Ok(())
    }
}
