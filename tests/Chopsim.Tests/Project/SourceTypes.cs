using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;

namespace Chopsim.Tests.Project;

/// <summary>
/// A project's types by the folder that declares them, and what each uses. A released type keeps its namespace when its file
/// moves, so namespaces say nothing about folders, and uses are read from the compiled code.
/// </summary>
internal static class SourceTypes
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance
        | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Dictionary<short, OpCode> Operations =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    /// <summary>Each top-level type's folder within the project, such as <c>Analyses/Static</c>; empty for its root.</summary>
    public static Dictionary<Type, string> Of(string project)
    {
        string root = Folders.Repository($"src/{project}");
        var compiled = Assembly.Load(project).GetTypes().Where(type => !type.IsNested)
            .ToLookup(type => type.FullName.Split('`')[0]);
        return (
            from file in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            let text = File.ReadAllText(file)
            let space = Regex.Match(text, @"(?m)^namespace ([\w.]+);").Groups[1].Value
            from declaration in Regex.Matches(
                text, @"(?m)^(?:public|internal) [a-z ]*(?:class|record|struct|enum|interface|delegate \S+) ([A-Z]\w*)")
            from type in compiled[$"{space}.{declaration.Groups[1].Value}"]
            select (type, Path.GetDirectoryName(Path.GetRelativePath(root, file)).Replace('\\', '/'))).Distinct().ToDictionary();
    }

    /// <summary>The top-level types in a type's signatures and code, those of its nested types and lambdas included.</summary>
    public static IEnumerable<Type> UsedBy(Type type) => Mentioned(type).SelectMany(Parts).Distinct();

    private static IEnumerable<Type> Mentioned(Type type) =>
    [
        .. type.GetInterfaces().Append(type.BaseType).OfType<Type>(),
        .. type.GetFields(Declared).Select(field => field.FieldType),
        .. type.GetMethods(Declared).Select(method => method.ReturnType),
        .. type.GetMembers(Declared).OfType<MethodBase>()
            .SelectMany(method => method.GetParameters().Select(parameter => parameter.ParameterType).Concat(InBody(method))),
        .. type.GetNestedTypes(Declared).SelectMany(Mentioned),
    ];

    private static IEnumerable<Type> Parts(Type type) => type switch
    {
        { IsGenericParameter: true } => [],
        { HasElementType: true } => Parts(type.GetElementType()),
        { IsConstructedGenericType: true } => type.GenericTypeArguments.Append(type.GetGenericTypeDefinition()).SelectMany(Parts),
        { IsNested: true } => Parts(type.DeclaringType),
        _ => [type],
    };

    private static IEnumerable<Type> InBody(MethodBase method)
    {
        byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < code.Length;)
        {
            OpCode operation = Operations[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
            at += operation.Size;
            if (operation.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineTok
                or OperandType.InlineType)
            {
                MemberInfo member = method.Module.ResolveMember(BitConverter.ToInt32(code, at),
                    method.DeclaringType.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null);
                yield return member as Type ?? member.DeclaringType;
            }
            at += operation.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            };
        }
    }
}
