use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_simulate::*;

use fleetsup_simulate::CompileError as _;

fn closed_loop_new<'a>(deployment: &'a Deployment) -> ClosedLoop<'a> { ClosedLoop::new(deployment) }
fn closed_loop_local<'a>(deployment: &'a Deployment, agent: &str) -> Result<ClosedLoop<'a>, Refusal> { ClosedLoop::local(deployment, agent) }
fn closed_loop_check<'a>(this: &mut ClosedLoop<'a>, entry: &Entry) -> Result<(), Refusal> { ClosedLoop::check(this, entry) }
fn closed_loop_apply<'a>(this: &mut ClosedLoop<'a>, entry: &Entry) -> Result<(), Refusal> { ClosedLoop::apply(this, entry) }
fn closed_loop_event_of<'a>(this: &ClosedLoop<'a>, agent: &str, event: &str) -> Result<Entry, Refusal> { ClosedLoop::event_of(this, agent, event) }
fn closed_loop_allowed<'a>(this: &ClosedLoop<'a>, agent: &str) -> Vec<&'a str> { ClosedLoop::allowed(this, agent) }
fn closed_loop_state<'a>(this: &ClosedLoop<'a>, agent: &str) -> Option<String> { ClosedLoop::state(this, agent) }
fn closed_loop_sizes<'a>(this: &ClosedLoop<'a>) -> impl Iterator<Item = (&'a str, u32)> { ClosedLoop::sizes(this) }
fn closed_loop_busy<'a>(this: &ClosedLoop<'a>) -> Vec<String> { ClosedLoop::busy(this) }
fn traits_of_closed_loop() where ClosedLoop<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn parts_of_deploy_error(this: DeployError) { match this {
    DeployError::Compile { 0: f0,  } => { let _: fleetsup_runtime::CompileError = f0; }
    DeployError::Uncovered { 0: f0,  } => { let _: Refusal = f0; }
    _ => {}
} }
fn traits_of_deploy_error() where DeployError: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + std::fmt::Debug + std::error::Error + std::fmt::Display + From<fleetsup_runtime::CompileError> + From<Refusal> {}

fn deployment_new(fleet: fleetsup_relabel::Fleet, controllers: Vec<fleetsup_automata::Generator>, correct_for: fleetsup_relabel::Coverage, budget: &fleetsup_automata::Budget) -> Result<Deployment, DeployError> { Deployment::new(fleet, controllers, correct_for, budget) }
fn deployment_fleet<'s>(this: &'s Deployment) -> &'s fleetsup_relabel::Fleet { Deployment::fleet(this) }
fn deployment_controllers<'s>(this: &'s Deployment) -> &'s [fleetsup_automata::Generator] { Deployment::controllers(this) }
fn deployment_correct_for<'s>(this: &'s Deployment) -> &'s fleetsup_relabel::Coverage { Deployment::correct_for(this) }
fn traits_of_deployment() where Deployment: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn parts_of_entry(this: Entry) { match this {
    Entry::Event { 0: f0,  } => { let _: String = f0; }
    Entry::Join { 0: f0,  } => { let _: String = f0; }
    Entry::Leave { 0: f0,  } => { let _: String = f0; }
    _ => {}
} }
fn entry_parse(text: &str, deployment: &Deployment) -> Entry { Entry::parse(text, deployment) }
fn traits_of_entry() where Entry: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}

fn parts_of_reason(this: Reason) { match this {
    Reason::Unknown => {}
    Reason::Impossible => {}
    Reason::HeldBack => {}
    Reason::Violation => {}
    Reason::Uncovered => {}
    Reason::Unproved => {}
    _ => {}
} }
fn traits_of_reason() where Reason: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn refusal_reason(this: &Refusal) -> Reason { Refusal::reason(this) }
const _: () = { fn has() where DeployError: From<Refusal> {} };
fn traits_of_refusal() where Refusal: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display {}

fn change_join(group: &str, agents: u32, step: u64) -> Change { Change::join(group, agents, step) }
fn change_leave(group: &str, agents: u32, step: u64) -> Change { Change::leave(group, agents, step) }
fn change_group<'s>(this: &'s Change) -> &'s str { Change::group(this) }
fn change_difference(this: &Change) -> i64 { Change::difference(this) }
fn change_step(this: &Change) -> u64 { Change::step(this) }
fn traits_of_change() where Change: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}

fn parts_of_ending(this: Ending) { match this {
    Ending::Completed => {}
    Ending::Finished => {}
    Ending::Deadlock => {}
    Ending::Violation { 0: f0, 1: f1,  } => { let _: Entry = f0; let _: Refusal = f1; }
    _ => {}
} }
fn traits_of_ending() where Ending: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn simulation_new<'a>(deployment: &'a Deployment, seed: u64) -> Simulation<'a> { Simulation::new(deployment, seed) }
fn simulation_schedule<'a>(this: &mut Simulation<'a>, changes: &[Change]) -> Result<(), Refusal> { Simulation::schedule(this, changes) }
fn simulation_run<'a>(this: &mut Simulation<'a>, steps: u64) -> Ending { Simulation::run(this, steps) }
fn simulation_run_recording<'a>(this: &mut Simulation<'a>, steps: u64, record: impl FnMut(Entry)) -> Ending { Simulation::run_recording(this, steps, record) }
fn simulation_replay<'a>(this: &mut Simulation<'a>, entry: &Entry) -> Result<(), Refusal> { Simulation::replay(this, entry) }
fn simulation_standstill<'a>(this: &Simulation<'a>) -> Option<Ending> { Simulation::standstill(this) }
fn simulation_closed_loop<'s, 'a>(this: &'s Simulation<'a>) -> &'s ClosedLoop<'a> { Simulation::closed_loop(this) }
fn simulation_statistics<'a>(this: &Simulation<'a>) -> Statistics { Simulation::statistics(this) }
fn simulation_changes<'s, 'a>(this: &'s Simulation<'a>) -> &'s [Change] { Simulation::changes(this) }
fn simulation_pending<'s, 'a>(this: &'s Simulation<'a>) -> Option<(&'s Change, Option<&'s Refusal>)> { Simulation::pending(this) }
fn traits_of_simulation() where Simulation<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn parts_of_event_statistics(this: EventStatistics) { match this {
    EventStatistics { name, taken, throughput, held_back, .. } => { let _: String = name; let _: u64 = taken; let _: f64 = throughput; let _: u64 = held_back; }
} }
fn traits_of_event_statistics() where EventStatistics: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq {}

fn parts_of_group_statistics(this: GroupStatistics) { match this {
    GroupStatistics { name, agents, mean_busy, most_busy, utilization, .. } => { let _: String = name; let _: u32 = agents; let _: f64 = mean_busy; let _: u32 = most_busy; let _: f64 = utilization; }
} }
fn traits_of_group_statistics() where GroupStatistics: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq {}

fn parts_of_statistics(this: Statistics) { match this {
    Statistics { steps, events, groups, .. } => { let _: u64 = steps; let _: Vec<EventStatistics> = events; let _: Vec<GroupStatistics> = groups; }
} }
fn traits_of_statistics() where Statistics: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq {}
