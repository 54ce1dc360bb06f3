//! How a record is stored.
//!
//! The page holds the state and the base, as it has since the first release, so a command that is
//! still running from before an upgrade shares the screen with new ones. The rest is in the annex.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::store::Store;
use crate::{
    hd44780::Size,
    record::{Notices, RawModes, Record, StartOrder, State},
    screen::{Backlight, Screen},
    sys::uptime::boot_id,
};

/// What a record has besides its base. In the file it is followed by the [`StartOrder`] of each
/// notice, which older releases neither write nor read.
#[derive(Serialize, Deserialize)]
struct Annex {
    boot_id: String,
    notices: Notices,
    shown: Screen,
    raw_modes: RawModes,
    last_lit: Backlight,
}

/// `None` if there is no record, or only a damaged one.
pub fn load(store: &mut Store, size: Size) -> Option<Record> {
    let (state, base): (State, Screen) = store.load()?;
    if !base.is_valid_for(size) {
        return None;
    }
    let mut record = Record::of(base, state);
    if let Some(annex) = store.annex::<Annex>().filter(|annex| annex.shown.is_valid_for(size)) {
        record.shown = annex.shown;
        record.raw_modes = annex.raw_modes;
        record.last_lit = annex.last_lit;
        if annex.boot_id == boot_id() {
            record.notices = annex.notices;
            let (_, starts) = store.annex::<(Annex, Vec<StartOrder>)>().unzip();
            for (notice, start) in record.notices.iter_mut().zip(starts.unwrap_or_default()) {
                notice.start = start;
            }
        }
    }
    Some(record)
}

pub fn save(store: &mut Store, record: &Record) -> Result<()> {
    let mut annex = None;
    if !record.is_only_base() {
        let starts: Vec<StartOrder> = record.notices.iter().map(|notice| notice.start).collect();
        annex = Some((
            Annex {
                boot_id: boot_id(),
                notices: record.notices.clone(),
                shown: record.shown.clone(),
                raw_modes: record.raw_modes,
                last_lit: record.last_lit.clone(),
            },
            starts,
        ));
    }
    store.prepare_annex(annex)?;
    store.save(&(record.state, &record.base))
}
