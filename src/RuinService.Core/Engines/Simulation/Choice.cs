using System.Runtime.CompilerServices;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Draws an index in proportion to its weight, in constant expected time.</summary>
/// <remarks>Inversion with a guide table. Unlike the alias method, it moves few draws when the weights move a little.</remarks>
internal sealed class Choice
{
    private readonly double[] _cumulative;
    private readonly int[] _guide;

    public Choice(IEnumerable<double> weights)
    {
        double total = 0;
        _cumulative = [.. weights.Select(weight => total += weight)];
        Total = total;
        for (int i = 0; i < _cumulative.Length; i++)
        {
            _cumulative[i] = total > 0 && _cumulative[i] < total ? _cumulative[i] / total : 1;
        }

        _guide = new int[_cumulative.Length * (_cumulative.Length < 1000 ? 4 : 1)];
        for (int slot = 0, index = 0; slot < _guide.Length; slot++)
        {
            while (_cumulative[index] <= (double)slot / _guide.Length)
            {
                index++;
            }

            _guide[slot] = index;
        }
    }

    /// <summary>The sum of the weights.</summary>
    public double Total { get; }

    /// <summary>Takes no random number where there is nothing to choose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(ref RandomStream random)
    {
        if (_cumulative.Length == 1)
        {
            return 0;
        }

        double uniform = random.Uniform();
        int index = _guide[(int)(uniform * _guide.Length)];
        while (_cumulative[index] <= uniform)
        {
            index++;
        }

        return index;
    }
}
