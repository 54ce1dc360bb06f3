//! A command's time with the panel: its frames, and the waits between them.

use std::{rc::Rc, time::Instant};

use anyhow::Result;

use super::{Globals, output, preview::Preview};
use crate::{
    config::Config,
    display::{Display, Link, Transaction},
    hd44780::{Controller, Event, Register},
    render::View,
    signals,
};

pub struct Session {
    pub display: Display,
    pub preview: Preview,
    is_tracing: bool,
}

impl Session {
    pub fn open(globals: &Globals, config: impl Into<Rc<Config>>) -> Result<Self> {
        let display = Display::open(config.into(), globals.simulation(), globals.timeout)?;
        let is_tracing = globals.verbose > 1;
        let session = Self { display, preview: Preview::new(!is_tracing), is_tracing };
        if globals.verbose > 0 {
            session.describe()?;
        }
        Ok(session)
    }

    /// Runs `work` under the lock. Output waits until afterwards, since it could block.
    pub fn transact<T>(&mut self, work: impl FnOnce(Transaction<'_>) -> Result<T>) -> Result<T> {
        let outcome = self.display.transact(work);
        let trace = std::mem::take(&mut self.display.trace);
        if self.is_tracing {
            trace.iter().map(describe_event).for_each(output::tell);
        }
        if let Some(simulator) = self.display.link.simulator().filter(|_| !trace.is_empty()) {
            for (fault, count) in &simulator.faults {
                output::tell(format_args!("timing fault ({count} times): {fault}"));
            }
        }
        if let Some(screen) = self.display.simulated_glass().filter(|_| outcome.is_ok()) {
            self.preview.draw(View { screen: &screen, rom: &self.display.config.charset.rom })?;
        }
        outcome
    }

    /// One frame: `change` alters the screen, and then it is painted.
    pub fn frame<T>(
        &mut self,
        change: impl FnOnce(&mut Transaction<'_>) -> Result<T>,
    ) -> Result<T> {
        self.transact(|mut transaction| {
            let value = change(&mut transaction)?;
            transaction.paint()?;
            Ok(value)
        })
    }

    pub fn repaint(&mut self) -> Result<()> {
        self.frame(|_| Ok(()))
    }

    /// Runs `work` and then `put_back`, even if `work` fails or a signal ends it.
    pub fn borrow_glass(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<()>,
        put_back: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        signals::catch()?;
        let outcome = work(self);
        outcome.and(put_back(self))
    }

    /// Waits for `deadline` or until `is_done`, and wakes meanwhile only to repaint.
    pub fn wait(&mut self, deadline: Option<Instant>, is_done: impl Fn() -> bool) -> Result<()> {
        signals::catch()?;
        loop {
            let due = self.display.repaint_due();
            signals::wait(Some(deadline.map_or(due, |deadline| deadline.min(due))), &is_done)?;
            if is_done() || deadline.is_some_and(|deadline| deadline <= due) {
                return Ok(());
            }
            self.repaint()?;
        }
    }

    fn describe(&self) -> Result<()> {
        let config = &self.display.config;
        let path = config.path.as_ref().map_or("none".into(), |path| path.display().to_string());
        output::tell(format_args!("config: {path}, for a {} panel", config.size()));
        match &self.display.link {
            Link::Gpio { pinout, .. } => {
                let mut chips: Vec<_> =
                    pinout.iter().map(|(_, line)| line.chip.to_string()).collect();
                chips.sort();
                chips.dedup();
                chips.iter().for_each(|chip| output::tell(format_args!("chip: {chip}")));
                pinout.iter().for_each(|(pin, line)| output::tell(format_args!("{pin}: {line}")));
            }
            Link::I2c(target, it) => output::tell(format_args!("bus: {} at {target}", it.expander)),
            Link::Sim(_) => output::tell("bus: simulated"),
        }
        let record = self.display.inspect(|_, record| record.display().to_string())?;
        output::tell(format_args!("record: {record}"));
        Ok(())
    }
}

fn describe_event(event: &Event) -> String {
    let kind = match (event.transfer.register, event.is_read) {
        (Register::Instruction, false) => "instruction",
        (Register::Instruction, true) => "status",
        (Register::Data, false) => "data",
        (Register::Data, true) => "read",
    };
    let enable = if event.controller == Controller::Second { " E2" } else { "" };
    format!("{:9.1} µs {kind} {:02X}{enable}", event.time.as_secs_f64() * 1e6, event.transfer.byte)
}
