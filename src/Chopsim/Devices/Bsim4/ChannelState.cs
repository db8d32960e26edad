using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Bsim4;

/// <summary>Voltages between the intrinsic terminals as they are wired, with an NMOS's signs.</summary>
internal struct Bias
{
    public Real4 Vgs, Vgd, Vgb, Vbs, Vbd;
}

/// <summary>
/// The state of four channels, which the effects fill in from top to bottom. Each is seen as one finger of an NMOS
/// whose source is the end at the lower potential. A Dual3 has derivatives by Vgs (x), Vds (y) and Vbs (z);
/// a Dual1 depends on Vbs alone unless its comment says otherwise.
/// </summary>
internal struct ChannelState
{
    public Bias Wired;

    public Real4 Vgs, Vds, Vbs;

    /// <summary>A mask of the lanes where the netlist's drain acts as the source.</summary>
    public Real4 Reversed;

    /// <summary>The body bias, limited on both sides.</summary>
    public Dual1 Vbseff;

    /// <summary>√(Φs - Vbseff).</summary>
    public Dual1 RootPotential;

    /// <summary>Of the depletion layer under the gate, F/m².</summary>
    public Dual1 DepletionCapacitance;

    /// <summary>How much of the depletion charge the source and drain take over in a short channel.</summary>
    public Dual1 Sharing;

    public Dual3 Vth;

    /// <summary>The subthreshold swing factor.</summary>
    public Dual3 N;

    /// <summary>Vgs less the drop in the depleted gate; a function of Vgs.</summary>
    public Dual1 GateVoltage;

    /// <summary>The gate voltage less the threshold.</summary>
    public Dual3 Overdrive;

    /// <summary>The overdrive, turning exponential below threshold: the inversion charge at the source over Cox.</summary>
    public Dual3 Vgsteff;

    /// <summary>Vgsteff + 2kT/q.</summary>
    public Dual3 Drive;

    /// <summary>The bulk charge factor without its dependence on the gate.</summary>
    public Dual1 Abulk0;

    public Dual3 Abulk;

    /// <summary>The bulk charge factor as flicker noise takes it.</summary>
    public Real4 AbulkWithoutKeta;

    /// <summary>m²/Vs.</summary>
    public Dual3 Mobility;

    /// <summary>The oxide in series with the inversion layer's thickness, F/m².</summary>
    public Dual3 Coxeff;

    public Dual3 Weff;

    /// <summary>The resistance of the source and drain extensions where it is folded into the channel, Ω.</summary>
    public Dual3 Rds;

    /// <summary>The field that saturates the velocity, times the length.</summary>
    public Dual3 EsatL;

    public Dual3 Vdsat;

    /// <summary>The Early voltage at Vdsat.</summary>
    public Dual3 Vasat;

    /// <summary>Vds, levelling off at Vdsat.</summary>
    public Dual3 Vdseff;

    /// <summary>Vds - Vdseff.</summary>
    public Dual3 Excess;

    /// <summary>µ Coxeff W / L.</summary>
    public Dual3 Beta;

    /// <summary>The drain current over Vdseff; it stays finite at Vds = 0.</summary>
    public Dual3 Conductance;

    /// <summary>The drain current as impact ionisation sees it, before the substrate current raises it.</summary>
    public Dual3 IonisingCurrent;

    public Dual3 Ids;

    /// <summary>Vgsteff and Coxeff as the charge model has them.</summary>
    public Dual3 VgsteffCV, CoxeffCV;

    /// <summary>The inversion charge at the source over CoxeffCV.</summary>
    public Dual3 AtSource;

    /// <summary>Minus the body's charge at Vds = 0.</summary>
    public Dual3 BodyCharge;

    public Flows Currents, Charges;
}
