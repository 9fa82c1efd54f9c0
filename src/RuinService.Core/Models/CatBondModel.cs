using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Models;

/// <summary>Gittenberger's model: the state changes with or without a claim, and a bond pays the insurer when it does.</summary>
public sealed class CatBondModel : RiskModel
{
    /// <summary>Checks and builds the model.</summary>
    /// <param name="states">What holds in each state.</param>
    /// <param name="claimRates">Λ: the rate of claims that lead from one state to another or the same. The law is that of the state being left.</param>
    /// <param name="switchRates">Γ: the rate of changes without a claim. Its diagonal is 0 or minus the sum of its row.</param>
    /// <param name="claimPayments">L: money received with a claim, and netted against it before ruin is judged.</param>
    /// <param name="switchPayments">K: money received at a change without a claim.</param>
    /// <param name="initial">The law of the starting state; the stationary one if null.</param>
    public CatBondModel(
        IReadOnlyList<CatBondState> states,
        IReadOnlyList<IReadOnlyList<double>> claimRates,
        IReadOnlyList<IReadOnlyList<double>> switchRates,
        IReadOnlyList<IReadOnlyList<double>>? claimPayments = null,
        IReadOnlyList<IReadOnlyList<double>>? switchPayments = null,
        IReadOnlyList<double>? initial = null)
        : base(
            Events(
                Guard.Each(Guard.NotEmpty(states), Guard.NotNull, nameof(states)),
                Guard.Rates(claimRates, states.Count),
                Guard.Rates(switchRates, states.Count, signedDiagonal: true),
                claimPayments is null ? null : Guard.Rates(claimPayments, states.Count),
                switchPayments is null ? null : Guard.Rates(switchPayments, states.Count),
                StartingLaw(initial, states.Count)),
            Tariff.Constant([.. states.Select(state => state.PremiumRate)])) => StateNames = [.. states.Select(state => state.Name)];

    private static MarkovArrivals Events(CatBondState[] states, Matrix claimRates, Matrix switchRates, Matrix? claimPayments, Matrix? switchPayments, double[]? start)
    {
        List<Transition> moves = [];
        for (int i = 0; i < states.Length; i++)
        {
            if (switchRates[i, i] != 0)
            {
                Guard.Balanced(switchRates[i, i], Guard.OffDiagonalSum(switchRates, i), nameof(switchRates), i);
            }

            if (switchPayments?[i, i] is > 0 and double never)
            {
                throw Guard.Fault($"switchPayments[{i}][{i}]", $"is {never}, but no state switches to itself; it must be 0.");
            }

            for (int j = 0; j < states.Length; j++)
            {
                moves.Add(new Transition(i, j, claimRates[i, j], states[i].ClaimSize, claimPayments?[i, j] ?? 0));
                moves.Add(new Transition(i, j, i == j ? 0 : switchRates[i, j], null, switchPayments?[i, j] ?? 0));
            }
        }

        return MarkovArrivals.Of(states.Length, moves, start, nameof(switchRates));
    }
}

/// <summary>One state of a <see cref="CatBondModel"/>.</summary>
/// <param name="premiumRate">Money per unit of time, net of the bond's cost.</param>
/// <param name="claimSize">The size of a claim that occurs in this state, in money.</param>
/// <param name="name">A label for the state's curves.</param>
public sealed class CatBondState(double premiumRate, Distribution claimSize, string? name = null)
{
    internal double PremiumRate { get; } = Guard.Positive(premiumRate);

    internal Distribution ClaimSize { get; } = Guard.NotNull(claimSize);

    internal string? Name => name;
}
