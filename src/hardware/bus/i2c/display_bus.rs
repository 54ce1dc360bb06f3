//! Recognises the I2C buses that belong to a video output. A monitor answers on such a bus, and the
//! HDMI buses of a Raspberry Pi 4 acknowledge every empty message, so a probe there finds panels
//! that do not exist.

use std::{fs, path::Path};

/// Substrings, in lower case, of the names that graphics drivers give to their I2C adapters. The
/// hexadecimal numbers identify the HDMI controllers of a Raspberry Pi 0 to 3, a Pi 4 and a Pi 5.
const NAMES: [&str; 9] = [
    "hdmi",
    "ddc",
    "gmbus",
    "broadcom stb",
    "7e805000",
    "ef04500",
    "ef09500",
    "7d508200",
    "7d508280",
];

/// Whether sysfs says that the device node `bus` is the DDC bus of a video output.
pub fn is_display_bus(bus: &Path) -> bool {
    bus.file_name().is_some_and(|name| is_display_adapter(Path::new("/sys"), name.as_ref()))
}

/// Returns true if the adapter's name, its driver or a link from a video connector shows that it
/// belongs to a video output. `name` is the kernel's name for the bus, such as `i2c-20`.
fn is_display_adapter(sysfs: &Path, name: &Path) -> bool {
    let adapter = sysfs.join("bus/i2c/devices").join(name);
    let title = fs::read_to_string(adapter.join("name")).unwrap_or_default().to_lowercase();
    if NAMES.iter().any(|part| title.contains(part)) {
        return true;
    }
    if fs::read_link(adapter.join("../driver")).is_ok_and(|path| path.ends_with("brcmstb-i2c")) {
        return true;
    }
    // Most graphics drivers give each video connector a `ddc` symlink to its I2C bus.
    let Ok(connectors) = fs::read_dir(sysfs.join("class/drm")) else { return false };
    connectors.flatten().any(|connector| {
        fs::read_link(connector.path().join("ddc")).is_ok_and(|ddc| ddc.ends_with(name))
    })
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_display_bus_is_known_by_its_name_its_driver_or_its_connector() {
        let directory = tempfile::tempdir().unwrap();
        let sysfs = directory.path();
        fs::create_dir_all(sysfs.join("bus/i2c/devices")).unwrap();
        fs::create_dir_all(sysfs.join("class/drm/card0-HDMI-A-1")).unwrap();
        symlink("../../devices/a/i2c-5", sysfs.join("class/drm/card0-HDMI-A-1/ddc")).unwrap();
        for (name, title, driver, expected) in [
            ("i2c-1", "bcm2835 (i2c@7e804000)", "i2c-bcm2835", false),
            ("i2c-2", "bcm2835 (i2c@7e805000)", "i2c-bcm2835", true),
            ("i2c-3", "DesignWare HDMI", "other", true),
            ("i2c-5", "unremarkable", "other", true),
            ("i2c-15", "i2c-tiny-usb at bus 001 device 002", "other", false),
            ("i2c-20", "fef04500.i2c", "other", true),
            ("i2c-21", "unremarkable", "brcmstb-i2c", true),
        ] {
            let controller = sysfs.join(format!("controller-of-{name}"));
            fs::create_dir_all(controller.join(name)).unwrap();
            fs::write(controller.join(name).join("name"), title).unwrap();
            symlink(format!("../drivers/{driver}"), controller.join("driver")).unwrap();
            symlink(controller.join(name), sysfs.join("bus/i2c/devices").join(name)).unwrap();
            assert_eq!(is_display_adapter(sysfs, name.as_ref()), expected, "{name}");
        }
    }
}
