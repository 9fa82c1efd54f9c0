using System.Text.Json.Serialization;
using RuinService.Api.Binding;
using RuinService.Core.Distributions;

namespace RuinService.Api.Laws;

/// <summary>The law of a claim size (in money) or of a waiting time (in time). Names follow R and actuar.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = ContractShape.Discriminator)]
[JsonDerivedType(typeof(ExponentialContract), "exponential")]
[JsonDerivedType(typeof(ErlangContract), "erlang")]
[JsonDerivedType(typeof(GammaContract), "gamma")]
[JsonDerivedType(typeof(HypoexponentialContract), "hypoexponential")]
[JsonDerivedType(typeof(PhaseTypeContract), "phase-type")]
[JsonDerivedType(typeof(MatrixExponentialContract), "matrix-exponential")]
[JsonDerivedType(typeof(MixtureContract), "mixture")]
[JsonDerivedType(typeof(LognormalContract), "lognormal")]
[JsonDerivedType(typeof(WeibullContract), "weibull")]
[JsonDerivedType(typeof(ParetoContract), "pareto")]
[JsonDerivedType(typeof(Pareto1Contract), "pareto1")]
[JsonDerivedType(typeof(UniformContract), "uniform")]
[JsonDerivedType(typeof(DeterministicContract), "deterministic")]
[JsonDerivedType(typeof(EmpiricalContract), "empirical")]
internal abstract class DistributionContract : Contract<Distribution>
{
    /// <summary>What the law counts for towards the limit on phases, and the field to blame. A law without phases counts as one.</summary>
    private protected virtual (string Field, long Count) Phases => ("", 1);

    internal sealed override Distribution? Build(Assembler assembler) => assembler.AdmitPhases(Phases.Field, Phases.Count) ? Create(assembler) : null;

    private protected abstract Distribution? Create(Assembler assembler);
}

/// <summary>Builds laws for a model. A faulty one gives way to a stand-in, so that the model's own checks still run.</summary>
internal static class LawAssembly
{
    public static Distribution StandIn { get; } = Distribution.Exponential(1);

    public static Distribution Law(this Assembler assembler, string field, DistributionContract? law) => assembler.Part(field, law) ?? StandIn;

    public static Distribution[] Laws(this Assembler assembler, string? field, DistributionContract?[] laws) =>
        assembler.Each(field, laws, (law, _) => assembler.Build(law) ?? StandIn);
}
