// Gives precompiled.hpp a target of its own, which the tests reuse.
