//! The path that every frame takes: lock, load the record, change it, take the lines, paint.

use std::{path::Path, thread, time::Duration};

use anyhow::{Result, anyhow};

use super::{
    Link, Panel, REPAINT_PERIOD,
    backlight::{BacklightDriver, ChipBacklight},
    backlight_action::{BacklightAction, Frame},
    connection::Connection,
    lock::Lock,
    other_maps::other_map_that_answers,
    read_back::{read_back, read_back_between_raw},
    record_file::{self, save},
    store::Store,
};
use crate::{
    canvas::Canvas,
    config::Board,
    failure::Refusal,
    hd44780::{Driver, Origin, Profile, Transfer, Transport},
    record::{Plan, RawModes, Record, State},
    screen::{Screen, paint},
    sys::{signals, uptime::Uptime},
};

/// The least time between two frames of one process. `flock` keeps no queue, so this is when a
/// waiting writer gets its turn.
const TURN_FOR_OTHERS: Duration = Duration::from_millis(2);

/// The lock on a panel. Dropping it changes nothing; its consuming methods do.
pub struct Transaction<'a> {
    pub record: Record,
    /// When the lock was taken.
    pub now: Uptime,
    /// The record as it was loaded, if there was one.
    found: Option<Record>,
    /// Whether the time of a notice was found to be up.
    has_expired: bool,
    switches_backlight: bool,
    /// Whether the backlight is to start afresh, as it does in the first frame after boot.
    resets_backlight: bool,
    sends_only_changes: bool,
    changes_notices: bool,
    must_reach_panel: bool,
    store: Store,
    panel: &'a mut Panel,
    _lock: Lock,
}

impl Panel {
    /// Runs `work` under the lock.
    pub fn transact<T>(&mut self, work: impl FnOnce(Transaction<'_>) -> Result<T>) -> Result<T> {
        if let Some(released_at) = self.released_at {
            thread::sleep((released_at + TURN_FOR_OTHERS).since(Uptime::now()));
        }
        signals::check()?;
        let outcome = self.begin().and_then(work);
        self.released_at = Some(Uptime::now());
        outcome
    }

    fn begin(&mut self) -> Result<Transaction<'_>> {
        if matches!(self.link, Link::Disconnected) {
            // The config was accepted earlier, so whatever is wrong now counts as the device's fault.
            self.connect().map_err(|error| anyhow!("{error:#}"))?;
        }
        let (lock, mut store) = self.lock()?;
        let now = Uptime::now();
        let size = self.config.size();
        let found = record_file::load(&mut store, size);
        let mut record = found.clone().unwrap_or_else(|| Record::blank(size));
        record.base.shift = self.shift;
        Ok(Transaction {
            has_expired: record.notices.expire(now),
            record,
            now,
            resets_backlight: found.is_none(),
            found,
            switches_backlight: false,
            sends_only_changes: false,
            changes_notices: false,
            must_reach_panel: false,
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

    /// The screen that should be in sight.
    pub fn screen(&self) -> Screen {
        self.record.flatten(&self.panel.config.charset)
    }

    /// Lets `draw` change the record. Nothing is saved or sent yet.
    pub fn change<T>(
        &mut self,
        draw: impl FnOnce(&mut Canvas<'_>) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let panel = &mut *self.panel;
        let mut canvas =
            Canvas::new(&mut self.record, &panel.config.charset, panel.writer, self.now);
        let value = draw(&mut canvas)?;
        self.switches_backlight |= canvas.effects.switches_backlight;
        self.changes_notices |= canvas.effects.changes_notices;
        self.must_reach_panel |= canvas.effects.must_reach_panel;
        panel.hints.append(&mut canvas.effects.hints);
        panel.warnings.append(&mut canvas.effects.warnings);
        panel.shift = self.record.base.shift;
        panel.next_notice_end = self.record.notices.next_end();
        Ok(value)
    }

    /// Brings the glass to the record. A process's first frame paints everything, as does one every
    /// few seconds; the others send only what changed.
    pub fn paint(mut self) -> Result<()> {
        let wanted = self.screen();
        let is_repaint_due = !self.panel.has_repainted || self.now >= self.panel.next_repaint;
        let plan = self.record.plan(&wanted, is_repaint_due);
        if plan == Plan::Nothing && !self.switches_backlight && !self.must_reach_panel {
            self.record.shown = wanted;
            if self.found.as_ref() != Some(&self.record) {
                save(&mut self.store, &self.record)?;
            }
            if self.changes_notices {
                self.store.announce();
            }
            return Ok(());
        }
        if plan == Plan::Everything {
            self.panel.has_repainted = true;
            self.panel.next_repaint = self.now + REPAINT_PERIOD;
        } else {
            self.sends_only_changes = true;
        }
        let geometry = self.profile().geometry;
        let shown = self.record.shown.clone();
        let outcome = self.write(&wanted, State::Painted, |transport, origin| {
            let (origin, script) = plan.transfers(origin, &shown, &wanted, geometry);
            transport.resynchronise(origin)?;
            transport.play(&script)
        });
        // A record that does not exist yet is not created, because the backlight is started by the
        // frame that creates it.
        if outcome.is_err() && self.panel.keeps_failed_frames && self.found.is_some() {
            self.record.state = State::Unknown;
            save(&mut self.store, &self.record)?;
        }
        outcome
    }

    /// The frame of a running command that has drawn nothing. It takes away the notices that have
    /// ended and makes the repaint that is due, and otherwise leaves the glass alone.
    pub fn keep_up(self) -> Result<()> {
        if self.has_expired {
            return self.paint();
        }
        if self.panel.holds_backlight {
            self.panel.next_repaint = self.now + REPAINT_PERIOD;
            let wanted = self.screen();
            return self.panel.backlight.hold(&wanted.backlight);
        }
        if self.now >= self.panel.next_repaint { self.paint() } else { Ok(()) }
    }

    /// The datasheet's initialisation, and then the screen.
    pub fn initialise(mut self) -> Result<()> {
        let wanted = self.screen();
        let script = paint::everything(&wanted, self.profile().geometry);
        self.resets_backlight = true;
        self.write(&wanted, State::Painted, |transport, _| {
            transport.initialise()?;
            transport.play(&script)
        })
    }

    /// Sends bytes as they are. They build on the screen, or on earlier raw bytes.
    pub fn send_raw(mut self, transfers: &[Transfer]) -> Result<()> {
        let continues = self.record.state == State::Overwritten;
        for &transfer in transfers {
            self.record.raw_modes.follow(transfer);
        }
        let wanted = self.screen();
        let script = paint::everything(&wanted, self.profile().geometry);
        self.write(&wanted, State::Overwritten, |transport, origin| {
            if continues {
                // The slow way keeps the address that the earlier bytes set.
                transport.resynchronise(Origin::Unknown)?;
            } else {
                transport.resynchronise(origin)?;
                transport.play(&script)?;
            }
            transfers.iter().try_for_each(|&transfer| transport.broadcast(transfer))
        })
    }

    /// What the panel's own memory holds. Nothing is painted.
    pub fn read(mut self) -> Result<Screen> {
        let shown = self.record.shown.clone();
        self.record.base.shift = shown.shift;
        // An expired notice is still on the display, so it must stay in the record for whoever paints next.
        if let Some(found) = &self.found {
            self.record.notices = found.notices.clone();
        }
        let Record { state, raw_modes, .. } = self.record;
        self.drive(self.profile(), &shown, state, |connection, origin| {
            let driver = connection.driver()?;
            if state == State::Overwritten {
                return read_back_between_raw(driver, &shown, raw_modes);
            }
            driver.resynchronise(origin)?;
            read_back(driver, &shown)
        })
    }

    /// Lends the panel to a test and then paints it again, with waits that suit any panel.
    pub fn examine<T>(mut self, test: impl FnOnce(&mut Driver<'_>) -> Result<T>) -> Result<T> {
        let mut profile = self.profile();
        profile.timing = profile.timing.cautious();
        let wanted = self.screen();
        let script = paint::everything(&wanted, profile.geometry);
        self.drive(profile, &wanted, State::Painted, |connection, _| {
            let driver = connection.driver()?;
            let outcome = test(driver);
            driver.resynchronise(Origin::Unknown)?;
            driver.play(&script)?;
            outcome
        })
    }

    /// Looks for another known PCF8574 map with which the panel answers. The caller must repaint.
    pub fn try_other_maps(mut self) -> Result<Option<&'static Board>> {
        self.record.state = State::Unknown;
        save(&mut self.store, &self.record)?;
        let Panel { link, config, .. } = self.panel;
        link.with_wires(config, |wires| match wires.i2c() {
            Some(bus) => other_map_that_answers(bus, config),
            None => Ok(None),
        })
    }

    fn profile(&self) -> Profile {
        self.panel.config.profile
    }

    /// [`Self::drive`], for work that reads nothing.
    fn write(
        &mut self,
        wanted: &Screen,
        state: State,
        work: impl FnOnce(&mut dyn Transport, Origin) -> Result<()>,
    ) -> Result<()> {
        self.drive(self.profile(), wanted, state, |connection, origin| {
            work(connection.transport(), origin)
        })
    }

    /// Takes the lines for `work`, which shows `wanted` and leaves the controller in `state`.
    ///
    /// The record and the backlight change only once the lines are ours, so a command that cannot
    /// get them leaves no trace. The record says `Unknown` until the end, in case we are killed.
    fn drive<T>(
        &mut self,
        profile: Profile,
        wanted: &Screen,
        state: State,
        work: impl FnOnce(&mut Connection<'_>, Origin) -> Result<T>,
    ) -> Result<T> {
        let action = BacklightAction::for_frame(Frame {
            holds_lines: self.panel.holds_backlight,
            is_requested: self.switches_backlight,
            is_first: self.found.is_none(),
            is_outdated: wanted.backlight != self.record.shown.backlight,
            is_repaint: !self.sends_only_changes,
        });
        let Self { record, store, panel, .. } = self;
        let value = panel.link.with_wires(&panel.config, |wires| {
            let mut chip = wires.i2c().and_then(|bus| ChipBacklight::on(bus, &panel.config));
            let mut connection =
                Connection::open(wires, &panel.config, profile, &wanted.backlight)?;
            let backlight: &mut dyn BacklightDriver = match &mut chip {
                Some(chip) => chip,
                None => panel.backlight.as_mut(),
            };
            if self.resets_backlight {
                backlight.reset();
            }
            action.apply(backlight, &wanted.backlight)?;

            let origin = record.origin(connection.transport().was_disturbed());
            record.state = State::Unknown;
            record.shown = wanted.clone();
            if state != State::Overwritten {
                record.raw_modes = RawModes::default();
            }
            save(store, record)?;
            if self.switches_backlight || self.changes_notices {
                store.announce();
            }

            let outcome = work(&mut connection, origin);
            let finished = connection.transport().finish();
            panel.trace = connection.transport().take_trace();
            let value = outcome?;
            finished?;
            Ok(value)
        })?;
        record.state = state;
        save(store, record)?;
        panel.intended = Some(wanted.clone());
        Ok(value)
    }
}
