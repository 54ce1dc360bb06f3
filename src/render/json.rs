//! The screen for programs. Fields may be added here, but never changed or removed.

use serde_json::json;

use super::View;
use crate::hd44780::Slot;

impl View<'_> {
    pub fn json(self) -> String {
        let (screen, cursor) = (self.screen, self.screen.cursor);
        let codes: Vec<Vec<u8>> =
            screen.rows().map(|row| row.iter().map(|cell| cell.code.into()).collect()).collect();
        let glyphs = Slot::all().filter_map(|slot| {
            let glyph = screen.glyph(slot)?;
            let (rows, loaded) = (glyph.bitmap().rows(), glyph.is_loaded());
            Some(json!({ "slot": slot, "rows": rows, "loaded": loaded, "as": glyph.binding() }))
        });
        let report = json!({
            "size": screen.size().to_string(),
            "rows": self.rows(),
            "codes": codes,
            "cursor": {
                "row": cursor.position.row.number(),
                "col": cursor.position.col.number(),
                "style": cursor.style,
            },
            "display": if screen.is_on { "on" } else { "off" },
            "backlight": screen.light.to_string(),
            "glyphs": glyphs.collect::<Vec<_>>(),
        });
        format!("{report}\n")
    }
}
