//! The steps of a *frame*, which is one update of the display: lock the panel, load the record,
//! change it, take the GPIO lines or the I2C bus, and paint.
//! A *repaint* sends the whole screen, and not only what has changed.

use std::{mem, path::Path, time::Duration};

use anyhow::Result;

use super::{
    Link, Panel, REPAINT_PERIOD,
    backlight::Action,
    connection::Connection,
    lock::Lock,
    other_maps::other_map_that_answers,
    page_socket,
    read_back::{read_back, read_back_between_raw},
    record_file::{self, save},
    reservation,
    store::Store,
};
use crate::{
    config::Board,
    hardware::hd44780::{Driver, Origin, Profile, TraceEntry, Transfer, Transport},
    screen::canvas::{Canvas, Change, Effects},
    screen::record::{Plan, RawModes, Record, State},
    screen::{Backlight, Screen, paint},
    sys::failure::LinesLost,
    sys::{console, signals, uptime::Uptime, wait},
};

/// The minimum pause between two frames of one process. `flock` does not serve waiters in order, so
/// without this pause a busy process could keep another writer from ever getting the lock.
const TURN_FOR_OTHERS: Duration = Duration::from_millis(2);

const WATCH_DRAWS_OVER: &str = "a running `lcd watch` has these cells, and will draw over them; \
    show text for a time with --for, as in --for 10s, or stop it, as with `sudo systemctl stop \
    lcd-watch` for the unit";

/// What a frame does with the panel's wires.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Paint(Plan),
    Initialise,
    /// Other work, which leaves the controller in this state.
    Leave(State),
}

/// A locked panel with its record loaded. Dropping it releases the lock, and discards any change
/// that has not been sent or kept.
pub struct Transaction<'a> {
    pub record: Record,
    pub effects: Effects,
    /// The bytes that have been sent to or read from the controller.
    pub trace: Vec<TraceEntry>,
    /// When the lock was taken.
    now: Uptime,
    /// The record as it was loaded. `None` if the file held no valid record.
    found: Option<Record>,
    /// Whether any expired notice was removed when the record was loaded.
    has_expired: bool,
    store: Store,
    panel: &'a mut Panel,
    _lock: Lock,
}

impl Panel {
    /// Locks the panel, loads the record, and passes the transaction to `work`. Fails without
    /// calling `work` if a signal has asked the command to end.
    pub fn transact<T>(
        &mut self,
        work: impl FnOnce(&mut Transaction<'_>) -> Result<T>,
    ) -> Result<T> {
        if let Some(released_at) = self.released_at {
            wait::pause_until(released_at + TURN_FOR_OTHERS);
        }
        signals::check()?;
        let outcome = self.begin().and_then(|mut transaction| work(&mut transaction));
        self.released_at = Some(Uptime::now());
        outcome
    }

    fn begin(&mut self) -> Result<Transaction<'_>> {
        if matches!(self.link, Link::Disconnected) {
            self.connect().map_err(LinesLost)?;
        }
        let (lock, mut store) = self.lock()?;
        let now = Uptime::now();
        let size = self.config.size();
        if let Some(reservation) = &mut self.reservation {
            reservation.renew(&store.file, size);
        }
        let found = record_file::load(&mut store, size);
        let mut effects = Effects::default();
        if found.is_none() {
            effects.hints.extend(record_file::advice_on_size(&mut store, size));
        }
        let mut record = found.clone().unwrap_or_else(|| Record::blank(size));
        record.base.shift = self.shift;
        Ok(Transaction {
            has_expired: record.notices.expire(now),
            record,
            now,
            found,
            effects,
            trace: Vec::new(),
            store,
            panel: self,
            _lock: lock,
        })
    }
}

impl Transaction<'_> {
    pub fn record_path(&self) -> &Path {
        &self.store.path
    }

    /// Returns the screen that should be visible, with any notices on top.
    pub fn screen(&self) -> Screen {
        self.record.flatten(&self.panel.config.charset)
    }

    /// Lets `draw` change the record. Nothing is saved or sent yet.
    pub fn change<T>(&mut self, draw: impl FnOnce(&mut Canvas<'_>) -> T) -> T {
        let panel = &mut *self.panel;
        let mut canvas =
            Canvas::new(&mut self.record, &panel.config.charset, panel.writer, self.now);
        canvas.effects = mem::take(&mut self.effects);
        let value = draw(&mut canvas);
        self.effects = canvas.effects;
        panel.shift = self.record.base.shift;
        panel.next_notice_end = self.record.notices.next_end();
        self.warn_of_watch();
        value
    }

    /// Gives a hint if this process has written cells that a running `lcd watch` will draw over.
    fn warn_of_watch(&mut self) {
        let is_heard = console::shows_hints() || page_socket::is_in_page();
        if is_heard
            && self.panel.reservation.is_none()
            && reservation::is_infringed(&self.store.file, &self.record.base, self.panel.writer)
        {
            self.effects.hints.push(WATCH_DRAWS_OVER.into());
            // An error costs only a line in the log of `watch`.
            let _ = page_socket::tell_watch();
        }
    }

    /// Returns the change of a frame that has failed, for a retry. The change is saved if that is
    /// possible, so that another command can show it first.
    pub fn keep(&mut self) -> Change {
        self.record.state = State::Unknown;
        let was_shared = save(&mut self.store, &self.record).is_ok();
        let before = self.found.take().unwrap_or_else(|| Record::blank(self.record.base.size()));
        Change {
            before,
            after: self.record.clone(),
            effects: mem::take(&mut self.effects),
            was_shared,
        }
    }

    /// Makes a change that [`Self::keep`] has returned again.
    pub fn redo(&mut self, mut change: Change) {
        change.was_shared &= self.found.is_some();
        self.change(|canvas| canvas.redo(change));
    }

    /// Makes the display match the record. A process's first frame sends the whole screen, as does
    /// one frame every few seconds; the others send only what has changed.
    pub fn paint(&mut self) -> Result<()> {
        self.send(!self.panel.has_shown_frame() || self.now >= self.panel.next_repaint)
    }

    pub fn repaint(&mut self) -> Result<()> {
        self.send(true)
    }

    fn send(&mut self, is_repaint_due: bool) -> Result<()> {
        let wanted = self.screen();
        let plan = self.record.plan(&wanted, is_repaint_due);
        if plan == Plan::Nothing
            && !self.effects.switches_backlight
            && !self.effects.must_reach_panel
        {
            self.record.shown = wanted;
            if self.found.as_ref() != Some(&self.record) {
                save(&mut self.store, &self.record)?;
            }
            if self.effects.changes_notices {
                self.store.announce();
            }
            return Ok(());
        }
        if plan == Plan::Everything {
            self.panel.next_repaint = self.now + REPAINT_PERIOD;
            self.panel.has_sent_changes = false;
        }
        self.panel.has_sent_changes |= plan == Plan::Changes;
        let geometry = self.profile().geometry;
        let shown = self.record.shown.clone();
        self.write(&wanted, Task::Paint(plan), |transport, origin| {
            let (origin, script) = plan.transfers(origin, &shown, &wanted, geometry);
            transport.resynchronise(origin)?;
            transport.play(&script)
        })
    }

    /// Finishes the frame of a running command that had nothing to draw. It paints only if a notice
    /// has expired, another command's frame has failed, or the periodic repaint is due. `lcd
    /// backlight --hold` makes no such repaint, and applies the record's setting to its lines.
    pub fn keep_up(&mut self) -> Result<()> {
        let is_spoilt = self.record.state == State::Unknown && self.panel.has_shown_frame();
        if self.has_expired || is_spoilt {
            return self.paint();
        }
        if self.panel.holds_backlight {
            self.panel.next_repaint = self.now + REPAINT_PERIOD;
            let wanted = self.screen();
            return self.panel.light.apply(Action::Hold, &wanted.backlight, None);
        }
        if self.now >= self.panel.next_repaint { self.paint() } else { Ok(()) }
    }

    /// Runs the datasheet's initialisation sequence, and then sends the whole screen.
    pub fn initialise(&mut self) -> Result<()> {
        let wanted = self.screen();
        let script = paint::everything(&wanted, self.profile().geometry);
        self.write(&wanted, Task::Initialise, |transport, _| {
            transport.initialise()?;
            transport.play(&script)
        })
    }

    /// Sends the bytes of `lcd raw` unchanged. The screen is painted first, unless the last writer
    /// also sent raw bytes, in which case these continue from where those ended.
    pub fn send_raw(&mut self, transfers: &[Transfer]) -> Result<()> {
        let continues = self.record.state == State::Overwritten;
        for &transfer in transfers {
            self.record.raw_modes.follow(transfer);
        }
        let wanted = self.screen();
        let script = paint::everything(&wanted, self.profile().geometry);
        self.write(&wanted, Task::Leave(State::Overwritten), |transport, origin| {
            if continues {
                // `Origin::Unknown` selects the slow resynchronisation, which unlike the quick one
                // preserves the address counter that the earlier raw bytes set.
                transport.resynchronise(Origin::Unknown)?;
            } else {
                transport.resynchronise(origin)?;
                transport.play(&script)?;
            }
            transfers.iter().try_for_each(|&transfer| transport.broadcast(transfer))
        })
    }

    /// Reads the screen back from the controller's memory. Nothing is painted.
    pub fn read(&mut self) -> Result<Screen> {
        let shown = self.record.shown.clone();
        self.record.base.shift = shown.shift;
        // An expired notice is still on the display, so it must stay in the record for the next
        // writer that paints.
        if let Some(found) = &self.found {
            self.record.notices = found.notices.clone();
        }
        let Record { state, raw_modes, .. } = self.record;
        self.drive(self.profile(), &shown, Task::Leave(state), |connection, origin| {
            let driver = connection.driver()?;
            if state == State::Overwritten {
                return read_back_between_raw(driver, &shown, raw_modes);
            }
            driver.resynchronise(origin)?;
            read_back(driver, &shown)
        })
    }

    /// Lets the diagnostic `test` drive the panel directly, and then repaints the screen. Both use
    /// cautious delays that are long enough for any panel.
    pub fn examine<T>(&mut self, test: impl FnOnce(&mut Driver<'_>) -> Result<T>) -> Result<T> {
        let mut profile = self.profile();
        profile.timing = profile.timing.cautious();
        let wanted = self.screen();
        let script = paint::everything(&wanted, profile.geometry);
        self.drive(profile, &wanted, Task::Leave(State::Painted), |connection, _| {
            let driver = connection.driver()?;
            let outcome = test(driver);
            driver.resynchronise(Origin::Unknown)?;
            driver.play(&script)?;
            outcome
        })
    }

    /// Tries the other known pin maps of PCF8574 backpacks, and returns the board with whose map
    /// the panel answers, if any. This corrupts the display, so the caller must repaint.
    pub fn try_other_maps(&mut self) -> Result<Option<&'static Board>> {
        self.record.state = State::Unknown;
        save(&mut self.store, &self.record)?;
        let Panel { link, config, .. } = self.panel;
        link.with_wires(config, |wires| other_map_that_answers(wires, config))
    }

    fn profile(&self) -> Profile {
        self.panel.config.profile
    }

    fn backlight_action(&self, wanted: &Screen, task: Task) -> Action {
        match task {
            _ if self.panel.holds_backlight => Action::Hold,
            _ if self.effects.switches_backlight => Action::Set,
            _ if wanted.backlight != self.record.shown.backlight => Action::CatchUp,
            _ if self.record.state == State::Unknown && wanted.backlight == Backlight::On => {
                Action::Start
            }
            Task::Paint(Plan::Nothing | Plan::Changes) => Action::Nothing,
            _ => Action::Restore,
        }
    }

    /// Like [`Self::drive`], for `work` that only writes to the panel.
    fn write(
        &mut self,
        wanted: &Screen,
        task: Task,
        work: impl FnOnce(&mut dyn Transport, Origin) -> Result<()>,
    ) -> Result<()> {
        self.drive(self.profile(), wanted, task, |connection, origin| {
            work(connection.transport(), origin)
        })
    }

    /// Takes the panel's wires, updates the backlight, and runs `work`. The record then says that
    /// the display shows `wanted`.
    ///
    /// The record and the backlight change only once the wires have been taken, so a command that
    /// cannot get them has no effect. While `work` runs, the saved state is `State::Unknown`, so
    /// that the next writer recovers properly if this process is killed.
    fn drive<T>(
        &mut self,
        profile: Profile,
        wanted: &Screen,
        task: Task,
        work: impl FnOnce(&mut Connection<'_>, Origin) -> Result<T>,
    ) -> Result<T> {
        let action = self.backlight_action(wanted, task);
        let state = if let Task::Leave(state) = task { state } else { State::Painted };
        let Self { record, store, panel, effects, trace, found, .. } = self;
        let value = panel.link.with_wires(&panel.config, |wires| {
            let mut device = panel.light.device(&wires);
            let bits = panel.light.bits(&wanted.backlight);
            let mut connection = Connection::open(wires, &panel.config, profile, &bits)?;
            if task == Task::Initialise || found.is_none() {
                panel.light.reset(device.as_mut());
            }
            panel.light.apply(action, &wanted.backlight, device.as_mut())?;

            let origin = record.origin(connection.transport().was_disturbed());
            record.state = State::Unknown;
            record.shown = wanted.clone();
            if state != State::Overwritten {
                record.raw_modes = RawModes::default();
            }
            save(store, record)?;
            if effects.switches_backlight || effects.changes_notices {
                store.announce();
            }

            let outcome = work(&mut connection, origin);
            let finished = connection.transport().finish();
            *trace = connection.transport().take_trace();
            // A running command that is woken repairs what a failed frame has left on the display.
            outcome.and_then(|value| finished.map(|()| value)).inspect_err(|_| store.announce())
        })?;
        record.state = state;
        save(store, record)?;
        panel.intended = Some(wanted.clone());
        Ok(value)
    }
}
