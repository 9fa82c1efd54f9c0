namespace RuinService.Api.Tests;

/// <summary>The files of the checkout that the tests were built in.</summary>
internal static class Checkout
{
    public static string Path(string relative)
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(System.IO.Path.Combine(directory.FullName, "RuinService.sln")))
        {
            directory = directory.Parent ?? throw new DirectoryNotFoundException("The tests do not lie within a checkout.");
        }

        return System.IO.Path.Combine(directory.FullName, relative);
    }
}
