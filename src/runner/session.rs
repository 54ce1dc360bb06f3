//! A command's use of the panel. A frame is done only when it has reached the panel, so the session
//! keeps a frame that has failed and retries it. It also prints what frames cause: hints, warnings,
//! `-v` traces and the drawing of the simulated display.

use std::{
    collections::BTreeSet,
    io::{self, IsTerminal},
    mem,
    rc::Rc,
    time::Duration,
};

use anyhow::Result;

use super::{Feed, Lifetime, Patience, Retries, Worker, best_effort, preview::Preview};
use crate::{
    config::Config,
    hardware::hd44780::{Controller, Register, TraceEntry},
    panel::{Link, Panel, Transaction},
    runner::animation::Backlog,
    screen::canvas::{Canvas, Change, Due, Effects},
    screen::record::Record,
    screen::render::{self, View},
    screen::{Backlight, Region, Writer},
    sim::Conditions,
    sys::failure::{Kind, Refusal},
    sys::{console, signals, uptime::Uptime, wait},
    text::Stream,
};

/// What the caller of a command has asked for with `--detach` and `--best-effort`.
#[derive(Default)]
pub struct Caller {
    /// This is `Some` until a command with `--detach` has let its caller go on.
    pub worker: Option<Worker>,
    pub is_best_effort: bool,
}

/// An open panel, with what belongs to one command's use of it.
pub struct Session {
    pub panel: Panel,
    pub preview: Preview,
    /// When the command began, which is the age of its arguments.
    pub started_at: Uptime,
    pub caller: Caller,
    pub(super) retries: Retries,
    /// The change of a frame that has failed. Each later frame begins with it.
    undelivered: Option<Change>,
    is_tracing: bool,
    /// The hints and warnings that have been printed, so that none is repeated.
    said: BTreeSet<String>,
}

impl Session {
    /// Finds the panel's devices, without claiming or driving any GPIO line. If one is missing, and
    /// `patience` allows for that, each frame looks for it again.
    ///
    /// `verbosity` is the number of `-v` flags. One describes the panel now, and two also trace
    /// every transfer.
    pub fn open(
        config: &Rc<Config>,
        simulation: Option<Conditions>,
        patience: Patience,
        verbosity: u8,
    ) -> Result<Self> {
        let timeout = patience.lock_timeout();
        let opened = Panel::open(Rc::clone(config), simulation, timeout);
        let waits = !matches!(patience, Patience::Until(_));
        let panel = match opened {
            Err(error) if waits && Kind::of(&error).may_pass() => {
                Panel::disconnected(Rc::clone(config), timeout)
            }
            opened => opened?,
        };
        if verbosity > 0 {
            describe(&panel).or_else(|error| if waits { Ok(()) } else { Err(error) })?;
        }
        let is_tracing = verbosity > 1;
        Ok(Self {
            panel,
            preview: Preview::new(!is_tracing),
            started_at: Uptime::now(),
            caller: Caller::default(),
            retries: Retries::new(patience),
            undelivered: None,
            is_tracing,
            said: BTreeSet::new(),
        })
    }

    /// Makes one frame: `draw` changes the record, and the display is then updated to match it.
    pub fn frame(
        &mut self,
        draw: impl FnOnce(&mut Canvas<'_>) -> Result<(), Refusal>,
    ) -> Result<()> {
        let mut draw = Some(draw);
        self.persist(|session| {
            let is_delayed = session.retries.retry_at.is_some();
            let due = Due { at: session.started_at, is_delayed, is_step: false };
            session.deliver(|transaction| {
                if let Some(draw) = draw.take() {
                    transaction.change(|canvas| canvas.draw(due, draw))?;
                }
                transaction.paint()
            })
        })
    }

    /// Runs `work` with the panel locked. With `--timeout forever`, that is repeated until it works.
    pub fn transact<T>(
        &mut self,
        mut work: impl FnMut(&mut Transaction<'_>) -> Result<T>,
    ) -> Result<T> {
        self.persist(|session| session.transact_once(&mut work))
    }

    fn persist<T>(&mut self, mut work: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        if self.retries.patience != Patience::Forever {
            return work(self);
        }
        loop {
            if let Some(value) = self.attempt(&mut work)? {
                return Ok(value);
            }
            // The handlers end the wait, also in a container's first process, which has no defaults.
            signals::catch()?;
            wait::until(self.retries.retry_at, &[])?;
        }
    }

    /// Runs `work` once. `None` means that the device has failed, and that `work` should be tried
    /// again at the outage's `retry_at`.
    pub(super) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if !self.keeps_failed_frames() {
            return work(self).map(Some);
        }
        let outcome = work(self);
        if let (Err(error), true) = (&outcome, self.caller.is_best_effort) {
            best_effort::report(error);
        }
        let value = self.retries.judge(outcome, "the panel works again")?;
        if value.is_none() {
            self.panel.disconnect();
        }
        Ok(value)
    }

    pub(super) fn set_patience(&mut self, patience: Patience) {
        self.retries.patience = patience;
        self.panel.timeout = patience.lock_timeout();
    }

    /// Lets the caller go on. For the caller, the command ends with `verdict`.
    pub(super) fn detach(&mut self, worker: Worker, verdict: Result<(), Refusal>) -> Result<()> {
        self.preview.flush()?;
        if let Err(refusal) = &verdict {
            console::report(refusal);
        }
        worker.detach(if verdict.is_ok() { 0 } else { 2 })?;
        // Nobody would hear that the command has given up.
        self.caller.is_best_effort = false;
        self.set_patience(Patience::Forever);
        Ok(())
    }

    /// By default, a command that has shown nothing fails at once and leaves no trace.
    fn keeps_failed_frames(&self) -> bool {
        !matches!(self.retries.patience, Patience::Until(_)) || self.panel.has_shown_frame()
    }

    pub(super) fn has_undelivered_change(&self) -> bool {
        self.undelivered.is_some()
    }

    /// Lets `work` make a frame, which begins with any change that has not reached the panel. If the
    /// frame fails, its change is kept for the next one.
    pub(super) fn deliver<T>(
        &mut self,
        work: impl FnOnce(&mut Transaction<'_>) -> Result<T>,
    ) -> Result<T> {
        let may_retry = self.keeps_failed_frames();
        let mut undelivered = self.undelivered.take();
        let outcome = self.transact_once(|transaction| {
            if let Some(change) = undelivered.take() {
                transaction.redo(change);
            }
            work(transaction).inspect_err(|error| {
                undelivered = (may_retry && Kind::of(error).may_pass()).then(|| transaction.keep());
            })
        });
        self.undelivered = undelivered;
        outcome
    }

    /// Messages are printed only after the lock is released, because writing them could block.
    fn transact_once<T>(
        &mut self,
        work: impl FnOnce(&mut Transaction<'_>) -> Result<T>,
    ) -> Result<T> {
        let (mut trace, mut effects) = (Vec::new(), Effects::default());
        let outcome = self.panel.transact(|transaction| {
            let outcome = work(transaction);
            (trace, effects) =
                (mem::take(&mut transaction.trace), mem::take(&mut transaction.effects));
            outcome
        });
        self.report_transfers(&trace);
        let value = outcome?;
        if let Some(screen) = self.panel.simulated_glass() {
            self.preview.draw(View { screen: &screen, rom: &self.panel.config.charset.rom })?;
        }
        let Effects { hints, warnings, .. } = effects;
        for hint in hints {
            self.say_once(hint, console::hint);
        }
        for warning in warnings {
            self.say_once(warning, console::report);
        }
        Ok(value)
    }

    pub(super) fn say_once(&mut self, message: String, say: fn(String)) {
        if self.said.insert(message.clone()) {
            self.preview.start_afresh();
            say(message);
        }
    }

    /// Opens the command's input, which is `text` or, if that is `None`, stdin.
    pub fn feed<B: Backlog + Send + 'static>(
        &mut self,
        text: Option<&[u8]>,
        stream: Stream,
        backlog: B,
        interval: Duration,
        lifetime: &Lifetime,
    ) -> Result<Feed<B>> {
        if text.is_none() && io::stdin().is_terminal() {
            console::hint("reading from the terminal; Ctrl-D ends it");
            self.preview.redraws_in_place = false;
        }
        Feed::open(text, stream, backlog, interval, lifetime)
    }

    fn report_transfers(&self, trace: &[TraceEntry]) {
        if trace.is_empty() {
            return;
        }
        if self.is_tracing {
            for entry in trace {
                console::report(describe_transfer(entry));
            }
        }
        if let Link::Sim(simulator) = &self.panel.link {
            if self.is_tracing {
                for &rgb in simulator.colours.iter().skip(1) {
                    console::report(format_args!(
                        "the backlight turned {}",
                        Backlight::of_rgb(rgb)
                    ));
                }
            }
            for (fault, count) in &simulator.faults {
                console::report(format_args!("timing fault ({count} times): {fault}"));
            }
        }
    }
}

/// Implements `--stdout`: runs `draw` on a blank screen in memory, without using the panel, and
/// prints the rows of `region`.
pub fn print_rows(
    config: &Config,
    region: Region,
    draw: impl FnOnce(&mut Canvas<'_>) -> Result<(), Refusal>,
) -> Result<()> {
    let mut record = Record::blank(config.size());
    let mut canvas = Canvas::new(&mut record, &config.charset, Writer::random(), Uptime::now());
    draw(&mut canvas)?;
    for hint in canvas.effects.hints {
        console::hint(hint);
    }
    console::write(&render::printable_text(&record.base, region, &config.charset)?)
}

fn describe(panel: &Panel) -> Result<()> {
    let config = &panel.config;
    console::report(format_args!("config: {}, for a {} panel", config.name(), config.size()));
    match &panel.link {
        Link::Gpio(pinout) => {
            let chips: BTreeSet<_> = pinout.iter().map(|(_, line)| line.chip.to_string()).collect();
            for chip in chips {
                console::report(format_args!("chip: {chip}"));
            }
            for (pin, line) in pinout.iter() {
                console::report(format_args!("{pin}: {line}"));
            }
        }
        Link::I2c(wiring) => console::report(format_args!("bus: {wiring}")),
        Link::Sim(_) => console::report("bus: simulated"),
        Link::Disconnected => return Ok(()),
    }
    let record = panel.inspect(|record| record.display().to_string())?;
    console::report(format_args!("record: {record}"));
    Ok(())
}

fn describe_transfer(entry: &TraceEntry) -> String {
    let kind = match (entry.transfer.register, entry.is_read) {
        (Register::Instruction, false) => "instruction",
        (Register::Instruction, true) => "status",
        (Register::Data, false) => "data",
        (Register::Data, true) => "read",
    };
    let enable = if entry.controller == Controller::Second { " E2" } else { "" };
    let micros = entry.time.as_secs_f64() * 1e6;
    format!("{micros:9.1} µs {kind} {:02X}{enable}", entry.transfer.byte)
}
