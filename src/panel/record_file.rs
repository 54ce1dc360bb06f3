//! How a record is stored.
//!
//! The page holds the state and the base, as it has since the first release, so a command that is
//! still running from before an upgrade shares the screen with new ones. The rest is in the annex.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::store::Store;
use crate::{
    hd44780::Size,
    record::{Notices, Record, State},
    screen::Screen,
    uptime::boot_id,
};

/// What a record has besides its base, when it has anything.
#[derive(Serialize, Deserialize)]
struct Annex {
    boot_id: String,
    notices: Notices,
    shown: Screen,
}

/// `None` if there is no record, or only a damaged one.
pub fn load(store: &mut Store, size: Size) -> Option<Record> {
    let (state, base): (State, Screen) = store.load()?;
    if !base.is_valid_for(size) {
        return None;
    }
    let mut record = Record { state, shown: base.clone(), base, notices: Notices::default() };
    if let Some(annex) = store.annex::<Annex>().filter(|annex| annex.shown.is_valid_for(size)) {
        record.shown = annex.shown;
        if annex.boot_id == boot_id() {
            record.notices = annex.notices;
        }
    }
    Some(record)
}

pub fn save(store: &mut Store, record: &Record) -> Result<()> {
    let mut annex = None;
    if record.notices != Notices::default() || record.shown != record.base {
        let notices = record.notices.clone();
        annex = Some(Annex { boot_id: boot_id(), notices, shown: record.shown.clone() });
    }
    store.prepare_annex(annex)?;
    store.save(&(record.state, &record.base))
}
