using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>Checks a phase-type law as typed, and drops the phases that it never visits.</summary>
internal static class PhaseTypeForm
{
    public static MatrixForm From(IReadOnlyList<double> initial, IReadOnlyList<IReadOnlyList<double>> generator)
    {
        double[] start = Guard.Probabilities(initial);
        int n = start.Length;
        Matrix rates = Guard.Rates(generator, n, signedDiagonal: true);
        var exit = new double[n];
        for (int i = 0; i < n; i++)
        {
            double moving = Guard.OffDiagonalSum(rates, i), rest = -rates[i, i] - moving;
            Guard.That(rest >= -Guard.Slack * moving, $"generator[{i}]", $"adds up to {-rest}; a row must add up to 0 or less.");
            exit[i] = rest > 8 * Scalars.Epsilon * moving ? rest : 0;
            rates[i, i] = exit[i] > 0 ? rates[i, i] : -moving;
        }

        bool[] ends = Metzler.Reach(rates, Enumerable.Range(0, n).Where(i => exit[i] > 0), backwards: true);
        int trapped = Array.IndexOf(ends, false);
        Guard.That(trapped < 0, nameof(generator), $"phase {trapped} never ends; every phase must lead to a row that adds up to less than 0.");

        bool[] visited = Metzler.Reach(rates, Enumerable.Range(0, n).Where(i => start[i] > 0));
        int[] kept = [.. Enumerable.Range(0, n).Where(i => visited[i])];
        double[] Pick(double[] values) => Array.ConvertAll(kept, i => values[i]);
        return new MatrixForm(Pick(start), Matrix.FromRows([.. kept.Select(i => Pick(rates.Row(i).ToArray()))]), Pick(exit), [.. kept.Select(_ => 1.0)], true);
    }
}
