//! From expressions to values. What is constant is computed, with all of CIF's types; what depends
//! on the state becomes a formula, with bounds on its value.

mod collection;
mod data;
mod evaluator;
mod expression;
mod function;
mod library;
mod operator;
mod scalar;
mod types;
mod value;

pub(crate) use evaluator::{Context, Evaluator};
pub(crate) use scalar::{Scalar, Sort};
pub(crate) use types::DataType;
pub(crate) use value::Value;
