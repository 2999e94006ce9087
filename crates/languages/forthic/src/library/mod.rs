//! The modules that `USE-MODULES` can import. Each is a topic whose title is the module's name.

mod cache;
mod datasets;
mod isoweek;
mod jinja;
mod org;
mod store;

use catena_engine::Topic;

pub(crate) static MODULES: &[&Topic] = &[&cache::TOPIC, &datasets::TOPIC, &isoweek::TOPIC, &jinja::TOPIC, &org::TOPIC];

pub(crate) fn find(name: &str) -> Option<&'static Topic> {
    MODULES.iter().copied().find(|module| module.title == name)
}
