use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_relabel::*;

fn coverage_get(this: &Coverage, group: &str) -> Option<Sizes> { Coverage::get(this, group) }
fn coverage_iter<'s>(this: &'s Coverage) -> impl Iterator<Item = (&'s str, Sizes)> { Coverage::iter(this) }
fn traits_of_coverage() where Coverage: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default + PartialEq + Eq + FromIterator<(String, Sizes)> {}

fn sizes_new(least: u32, greatest: Option<u32>) -> Sizes { Sizes::new(least, greatest) }
fn sizes_least(this: Sizes) -> u32 { Sizes::least(this) }
fn sizes_greatest(this: Sizes) -> Option<u32> { Sizes::greatest(this) }
fn sizes_contains(this: Sizes, size: u32) -> bool { Sizes::contains(this, size) }
fn traits_of_sizes() where Sizes: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}

fn discovery_fleet<'s>(this: &'s Discovery) -> &'s Fleet { Discovery::fleet(this) }
fn discovery_into_fleet(this: Discovery) -> Fleet { Discovery::into_fleet(this) }
fn discovery_folded<'s>(this: &'s Discovery) -> &'s [fleetsup_automata::Generator] { Discovery::folded(this) }
fn discovery_notes<'s>(this: &'s Discovery) -> &'s [Note] { Discovery::notes(this) }
fn traits_of_discovery() where Discovery: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn note_topic(this: &Note) -> Topic { Note::topic(this) }
fn traits_of_note() where Note: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}

fn parts_of_topic(this: Topic) { match this {
    Topic::Split => {}
    Topic::Group => {}
    Topic::Folded => {}
    Topic::Apart => {}
    _ => {}
} }
fn traits_of_topic() where Topic: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn call_discover(model: &Model, budget: &fleetsup_automata::Budget) -> Result<Discovery, fleetsup_automata::LimitError> { discover(model, budget) }
fn call_discover_without_folding(model: &Model, budget: &fleetsup_automata::Budget) -> Result<Discovery, fleetsup_automata::LimitError> { discover_without_folding(model, budget) }

fn model_error_part(this: &ModelError) -> Part { ModelError::part(this) }
fn model_error_event<'s>(this: &'s ModelError) -> Option<&'s str> { ModelError::event(this) }
fn model_error_message<'s>(this: &'s ModelError) -> &'s str { ModelError::message(this) }
fn model_error_nearest<'s>(this: &'s ModelError) -> Option<&'s str> { ModelError::nearest(this) }
fn traits_of_model_error() where ModelError: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display {}

fn parts_of_part(this: Part) { match this {
    Part::Model => {}
    Part::Group { 0: f0,  } => { let _: usize = f0; }
    Part::Plant { 0: f0,  } => { let _: usize = f0; }
    Part::Spec { 0: f0,  } => { let _: usize = f0; }
    Part::Relabeling => {}
    _ => {}
} }
fn traits_of_part() where Part: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn call_nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> { nearest(name, candidates) }

fn fleet_find_group(this: &Fleet, name: &str) -> Result<usize, ModelError> { Fleet::find_group(this, name) }
fn fleet_set_agents(this: &mut Fleet, group: &str, agents: u32) -> Result<(), ModelError> { Fleet::set_agents(this, group, agents) }
fn fleet_set_parallel(this: &mut Fleet, group: &str, parallel: Option<u32>) -> Result<(), ModelError> { Fleet::set_parallel(this, group, parallel) }
fn fleet_set_subgroups(this: &mut Fleet, group: &str, subgroups: u32) -> Result<(), ModelError> { Fleet::set_subgroups(this, group, subgroups) }
fn fleet_refine(this: &Fleet) -> Result<Fleet, fleetsup_automata::LimitError> { Fleet::refine(this) }
fn fleet_over_agents(this: &Fleet, generator: &fleetsup_automata::Generator, budget: &fleetsup_automata::Budget) -> Result<fleetsup_automata::Generator, fleetsup_automata::LimitError> { Fleet::over_agents(this, generator, budget) }
fn fleet_split_alphabet(this: &Fleet) -> fleetsup_automata::Alphabet { Fleet::split_alphabet(this) }
fn fleet_find_move<'s>(this: &'s Fleet, label: &str) -> Option<(usize, &'s Move)> { Fleet::find_move(this, label) }
fn fleet_split(this: &Fleet, generator: &fleetsup_automata::Generator) -> fleetsup_automata::Generator { Fleet::split(this, generator) }
fn fleet_join(this: &Fleet, generator: &fleetsup_automata::Generator) -> fleetsup_automata::Generator { Fleet::join(this, generator) }
fn traits_of_fleet() where Fleet: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::ops::Deref {}

fn group_split_alphabet(this: &Group) -> fleetsup_automata::Alphabet { Group::split_alphabet(this) }
fn group_counting(this: &Group, agents: u32, budget: &fleetsup_automata::Budget) -> Result<fleetsup_automata::Generator, fleetsup_automata::LimitError> { Group::counting(this, agents, budget) }
fn group_relabeled_product(this: &Group, agents: u32, budget: &fleetsup_automata::Budget) -> Result<fleetsup_automata::Generator, fleetsup_automata::LimitError> { Group::relabeled_product(this, agents, budget) }
fn group_new(name: &str, agents: u32, agent: &fleetsup_automata::Generator) -> Group { Group::new(name, agents, agent) }
fn group_with_parallel(this: Group, parallel: Option<u32>) -> Group { Group::with_parallel(this, parallel) }
fn group_with_subgroups(this: Group, subgroups: u32) -> Group { Group::with_subgroups(this, subgroups) }
fn group_name<'s>(this: &'s Group) -> &'s str { Group::name(this) }
fn group_agents(this: &Group) -> u32 { Group::agents(this) }
fn group_parallel(this: &Group) -> Option<u32> { Group::parallel(this) }
fn group_subgroups(this: &Group) -> u32 { Group::subgroups(this) }
fn group_template<'s>(this: &'s Group) -> &'s fleetsup_automata::Generator { Group::template(this) }
fn group_agent(this: &Group) -> fleetsup_automata::Generator { Group::agent(this) }
fn group_moves<'s>(this: &'s Group) -> &'s [Move] { Group::moves(this) }
fn group_governing_event(this: &Group, step: &Move, alphabet: &fleetsup_automata::Alphabet) -> Option<fleetsup_automata::EventId> { Group::governing_event(this, step, alphabet) }
fn group_members<'s>(this: &'s Group) -> impl ExactSizeIterator<Item = &'s fleetsup_automata::Generator> { Group::members(this) }
fn group_agent_name(this: &Group, agent: u32) -> String { Group::agent_name(this, agent) }
fn group_agent_event(this: &Group, agent: u32, step: &Move) -> String { Group::agent_event(this, agent, step) }
fn group_events_of(this: &Group, agent: u32) -> Vec<(String, fleetsup_automata::EventId)> { Group::events_of(this, agent) }
fn group_find_agent_event(this: &Group, name: &str) -> Option<(u32, fleetsup_automata::EventId)> { Group::find_agent_event(this, name) }
fn group_is_agent_event(this: &Group, agent: u32, step: &Move, name: &str) -> bool { Group::is_agent_event(this, agent, step, name) }
fn traits_of_group() where Group: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn move_source(this: &Move) -> fleetsup_automata::StateId { Move::source(this) }
fn move_event(this: &Move) -> fleetsup_automata::EventId { Move::event(this) }
fn move_target(this: &Move) -> fleetsup_automata::StateId { Move::target(this) }
fn move_label<'s>(this: &'s Move) -> &'s str { Move::label(this) }
fn traits_of_move() where Move: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn model_new(name: &str, groups: Vec<Group>, plants: Vec<fleetsup_automata::Generator>, relabeling: &Relabeling, specs: Vec<fleetsup_automata::Generator>) -> Result<Model, Vec<ModelError>> { Model::new(name, groups, plants, relabeling, specs) }
fn model_name<'s>(this: &'s Model) -> &'s str { Model::name(this) }
fn model_groups<'s>(this: &'s Model) -> &'s [Group] { Model::groups(this) }
fn model_plants<'s>(this: &'s Model) -> &'s [fleetsup_automata::Generator] { Model::plants(this) }
fn model_specs<'s>(this: &'s Model) -> &'s [fleetsup_automata::Generator] { Model::specs(this) }
fn model_find_template_event(this: &Model, name: &str) -> Option<(usize, fleetsup_automata::EventId)> { Model::find_template_event(this, name) }
fn model_find_agent_event(this: &Model, name: &str) -> Option<(usize, u32, fleetsup_automata::EventId)> { Model::find_agent_event(this, name) }
fn model_separate(this: &Model) -> Result<Separate, fleetsup_automata::LimitError> { Model::separate(this) }
fn model_fleet(this: &Model) -> Result<Fleet, Asymmetry> { Model::fleet(this) }
fn model_over_templates(this: &Model, generator: &fleetsup_automata::Generator) -> Result<fleetsup_automata::Generator, Asymmetry> { Model::over_templates(this, generator) }
fn traits_of_model() where Model: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn relabeling_get<'s>(this: &'s Relabeling, event: &str) -> Option<&'s str> { Relabeling::get(this, event) }
fn relabeling_iter<'s>(this: &'s Relabeling) -> impl Iterator<Item = (&'s str, &'s str)> { Relabeling::iter(this) }
fn relabeling_apply(this: &Relabeling, generator: &fleetsup_automata::Generator) -> fleetsup_automata::Generator { Relabeling::apply(this, generator) }
fn relabeling_invert(this: &Relabeling, generator: &fleetsup_automata::Generator) -> fleetsup_automata::Generator { Relabeling::invert(this, generator) }
fn traits_of_relabeling() where Relabeling: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default + PartialEq + Eq {}

fn roster_new<'a>(fleet: &'a Fleet) -> Roster<'a> { Roster::new(fleet) }
fn roster_assign<'a>(this: &mut Roster<'a>, label: &str) -> String { Roster::assign(this, label) }
fn roster_follow<'a>(this: &mut Roster<'a>, name: &str) -> Option<&'a Move> { Roster::follow(this, name) }
fn traits_of_roster() where Roster<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn separate_plants<'s>(this: &'s Separate) -> &'s [fleetsup_automata::Generator] { Separate::plants(this) }
fn separate_specs<'s>(this: &'s Separate) -> &'s [fleetsup_automata::Generator] { Separate::specs(this) }
fn separate_relabeling<'s>(this: &'s Separate) -> &'s Relabeling { Separate::relabeling(this) }
fn traits_of_separate() where Separate: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn asymmetry_component<'s>(this: &'s Asymmetry) -> &'s str { Asymmetry::component(this) }
fn asymmetry_witness(this: &Asymmetry) -> Vec<String> { Asymmetry::witness(this) }
fn traits_of_asymmetry() where Asymmetry: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display {}
