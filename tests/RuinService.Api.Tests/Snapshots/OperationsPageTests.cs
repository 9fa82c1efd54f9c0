using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace RuinService.Api.Tests.Snapshots;

public sealed class OperationsPageTests
{
    [Fact]
    public async Task Page_ListsEveryBoundSettingWithItsDefault()
    {
        Type[] bound = [];
        await using var host = new ServiceHost
        {
            Configure = services => bound =
            [
                .. services.Select(service => service.ServiceType)
                    .Where(type => type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(IOptionsChangeTokenSource<>))
                    .Select(type => type.GenericTypeArguments[0])
                    .Where(type => type.Assembly == typeof(Program).Assembly),
            ],
        };
        _ = host.Services;
        string page = await File.ReadAllTextAsync(Checkout.Path("docs/operations.md"));

        Assert.True(bound.Length >= 7, "The settings were not found.");
        foreach (Type section in bound)
        {
            // A section is named after its class, in the singular or the plural.
            string name = section.Name.Replace("Options", "", StringComparison.Ordinal);
            foreach (PropertyInfo setting in section.GetProperties().Where(property => property.GetIndexParameters().Length == 0))
            {
                Match row = Regex.Match(page, $@"^\| `{name}s?:{setting.Name}(:<name>)?` \| (?<default>[^|]*) \|", RegexOptions.Multiline);
                Assert.True(row.Success, $"docs/operations.md has no row for {name}:{setting.Name}.");

                // A default in backticks is literal; any other is in words.
                if (row.Groups["default"].Value is ['`', .. string stated, '`'])
                {
                    Assert.Equal(Convert.ToString(setting.GetValue(Activator.CreateInstance(section)), CultureInfo.InvariantCulture), stated, ignoreCase: true);
                }
            }
        }
    }
}
