namespace RuinService.Numerics;

/// <summary>Neumaier's running sum, whose error does not grow with the number of terms.</summary>
internal struct CompensatedSum
{
    private double _sum;
    private double _lost;

    public readonly double Value => double.IsFinite(_sum) ? _sum + _lost : _sum;

    /// <summary>Adds a product without rounding it first.</summary>
    public void AddProduct(double left, double right)
    {
        Add(left * right);
        _lost += Math.FusedMultiplyAdd(left, right, -(left * right));
    }

    public void AddProduct(CompensatedSum left, double right)
    {
        AddProduct(left._sum, right);
        _lost += left._lost * right;
    }

    public void Add(double term)
    {
        double next = _sum + term;
        _lost += Math.Abs(_sum) >= Math.Abs(term) ? _sum - next + term : term - next + _sum;
        _sum = next;
    }
}
