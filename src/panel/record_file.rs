//! Loads and saves the *record*, which is the state that all `lcd` processes share for one panel.
//!
//! The file has two parts. The *header* (its first 4096 bytes) holds the controller's [`State`] and
//! the *base*, which is the screen that commands write to. The header's format is the same in every
//! release, so a command that is still running from before an upgrade shares the screen with newer
//! ones. The *annex* holds the rest, such as the *notices*: texts or backlight settings that cover
//! the base for a limited time.
//!
//! # Frozen types
//!
//! The file is encoded with postcard, which stores no names. A field is known only by its position
//! and a variant only by its index, so the declarations of these types are the format:
//!
//! | Part | Types |
//! |---|---|
//! | The envelope | `Sealed`, `AnnexPlace` |
//! | The header | `State`, followed by a screen |
//! | A screen | `Screen`, `Size`, `Cell`, `Code`, `Writer`, `Glyph`, `Bitmap`, `Cursor`, `Position`, `Row`, `Col`, `CursorStyle`, `Backlight`, `Colour` |
//! | The annex | `Annex`, `Notices`, `RawModes`, `StartOrder` |
//! | A notice | `Notice`, `Uptime`, `Content`, `Layer`, `Region`, `Piece`, `Shape`, `RomCode`, `Slot` |
//!
//! Do not add, remove, reorder or retype their fields, and do not remove or reorder their variants.
//! New data goes at the end of the annex, where older releases ignore it. A new variant goes last,
//! and an older release then discards any header or annex that uses it. The files in
//! `tests/records/` pin the format.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::store::Store;
use crate::{
    hd44780::Size,
    record::{Notices, RawModes, Record, StartOrder, State},
    screen::{Backlight, Screen},
    sys::uptime::boot_id,
};

/// The fields of a [`Record`] that are not in the header. In the file this struct is followed by
/// the [`StartOrder`] of each notice, which older releases neither write nor read.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Serialize, Deserialize)]
struct Annex {
    boot_id: String,
    notices: Notices,
    shown: Screen,
    raw_modes: RawModes,
    last_lit: Backlight,
}

/// Returns `None` if the file holds no record, a damaged one, or one that does not fit a panel of
/// `size`.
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
