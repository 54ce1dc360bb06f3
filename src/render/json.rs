//! The screen for programs. Fields may be added here, but never changed or removed.

use serde_json::json;

use super::View;
use crate::hd44780::Slot;

impl View<'_> {
    pub fn json(self) -> String {
        let screen = self.screen;
        let cursor = screen.cursor;
        let codes: Vec<Vec<u8>> =
            screen.rows().map(|row| row.iter().map(|cell| cell.code.into()).collect()).collect();
        let mut glyphs = Vec::new();
        for slot in Slot::all() {
            let Some(glyph) = screen.glyph(slot) else { continue };
            glyphs.push(json!({
                "slot": slot,
                "rows": glyph.bitmap().rows(),
                "loaded": glyph.is_loaded(),
                "as": glyph.binding(),
            }));
        }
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
            "backlight": screen.backlight.to_string(),
            "glyphs": glyphs,
        });
        format!("{report}\n")
    }
}
