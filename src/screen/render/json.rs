//! Renders the screen as JSON. Other programs depend on this format, so fields may be added, but
//! never changed or removed.

use serde_json::{Value, json};

use super::View;
use crate::{
    hardware::hd44780::Slot,
    screen::Layer,
    screen::record::{Content, Notice, Notices},
    sys::uptime::Uptime,
};

impl View<'_> {
    pub fn json(self, notices: &Notices, now: Uptime) -> String {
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
            "notices": notices.iter().map(|notice| describe(notice, now)).collect::<Value>(),
        });
        format!("{report}\n")
    }
}

fn describe(notice: &Notice, now: Uptime) -> Value {
    let mut report = match &notice.content {
        Content::Backlight(backlight) => json!({ "backlight": backlight.to_string() }),
        Content::Text(Layer { region, rows }) => {
            let mut text: Vec<String> = Vec::new();
            for row in rows {
                text.push(row.iter().map(|piece| piece.text.unwrap_or('\u{FFFD}')).collect());
            }
            json!({
                "row": region.origin().row.number(),
                "col": region.origin().col.number(),
                "width": region.width(),
                "height": region.height(),
                "rows": text,
            })
        }
    };
    report["for_ms"] = json!(notice.duration.as_millis() as u64);
    report["left_ms"] = json!(notice.ends_at.since(now).as_millis() as u64);
    report
}
